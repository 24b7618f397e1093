import { decodeAt } from './code-cache.js';
import { advanceIt, CONDITIONS, conditionOfIt } from './status.js';

export interface Disassembly {
  readonly address: number;
  readonly length: number;
  readonly text: string;
}

/** Puts a condition before the mnemonic's data type, as in `vaddeq.f32`. */
const withCondition = (text: string, condition: string): string =>
  text.replace(/^[^ .]+/, (name) => name + condition);

/** Instructions from `start` on, in LLVM's syntax. It follows IT and VPT blocks, and throws whatever `fetch` throws. */
export function* disassembly(
  start: number,
  fetch: (address: number) => number,
): Generator<Disassembly, never> {
  let it = 0;
  let vpt = '';
  for (let address = start; ; ) {
    const { length, encoding, operation } = decodeAt(address, fetch, it !== 0);
    const condition = it === 0 ? vpt.slice(0, 1) : `${CONDITIONS[conditionOfIt(it)]}`;
    yield { address, length, text: withCondition(operation.text, condition) };
    it = /^it[te]* /.test(operation.text) ? encoding % 256 : advanceIt(it);
    vpt = /^vps?(t[te]*)(\.|$)/.exec(operation.text)?.[1] ?? vpt.slice(1);
    address += length;
  }
}
