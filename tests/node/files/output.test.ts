import { expect, test, vi } from 'vitest';
import { checkOutputs } from '../../../node/files/output.js';

/** Neighbouring inode numbers beyond 2^53, as on ZFS, Btrfs and NTFS. As doubles they are equal. */
const INODES = { 'in.png': 2n ** 60n, 'link.png': 2n ** 60n, 'out.png': 2n ** 60n + 1n };

vi.mock('node:fs', async (original) => ({
  ...(await original()),
  accessSync: () => {},
  statSync: (path, { bigint }) => ({
    dev: 1,
    ino: bigint ? INODES[path] : Number(INODES[path]),
    isFile: () => true,
    isDirectory: () => false,
  }),
}));

test('files are told apart by every bit of their inode numbers', () => {
  expect(() => checkOutputs(['out.png'], ['in.png'])).not.toThrow();
  expect(() => checkOutputs(['link.png'], ['in.png'])).toThrow('it is also an input');
});
