import { defineConfig } from 'vitest/config';

/** Tests that need slow outside programs: QEMU, Chromium, ffmpeg, v4l2-compliance. */
const TOOLS = 'tests/**/*.tools.test.ts';

export default defineConfig({
  test: {
    setupFiles: ['tests/support/seed.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'quick', include: ['{tests,examples}/**/*.test.ts'], exclude: [TOOLS] },
      },
      { extends: true, test: { name: 'tools', include: [TOOLS] } },
    ],
  },
});
