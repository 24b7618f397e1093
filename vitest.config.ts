import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** Tests that are slow, or need outside programs: compilers, QEMU, Chromium, ffmpeg, v4l2-compliance. */
const TOOLS = 'tests/**/*.tools.test.ts';
/** These mock nothing and change no global state, so they share their modules. Loading them takes as long as most tests. */
const PORTABLE = 'tests/{base,emulator,pipeline,readers,sensors,workbench}/**/*.test.ts';

export default defineConfig({
  test: {
    // Vitest would leave one core idle, which on two doubles the time.
    maxWorkers: availableParallelism(),
    setupFiles: ['tests/support/seed.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'quick', include: ['{tests,examples}/**/*.test.ts'], exclude: [TOOLS, PORTABLE] },
      },
      { extends: true, test: { name: 'portable', include: [PORTABLE], exclude: [TOOLS], isolate: false } },
      { extends: true, test: { name: 'tools', include: [TOOLS] } },
    ],
  },
});
