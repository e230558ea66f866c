import { defaultServerConditions } from 'vite';
import { defineConfig } from 'vitest/config';
import { LongestFirst } from './tools/testing/sequencer.mts';

/** These mock nothing and change nothing in their process, so they share one loading of the source. */
const PURE = [
  'packages/core/src/{model,source,body,analysis,rewrite,sizes,plan,print,annotate}/**/*.test.ts',
  'packages/*/src/generate/**/*.test.ts',
];

export default defineConfig({
  ssr: { resolve: { conditions: ['@ea/source', ...defaultServerConditions] } },
  test: {
    // Tests run real compilers, and the first one may have to install its toolchain.
    testTimeout: 600_000,
    hookTimeout: 900_000,
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
    projects: [
      { extends: true, test: { name: 'pure', include: PURE, isolate: false } },
      {
        extends: true,
        test: {
          name: 'isolated',
          include: ['packages/*/src/**/*.test.ts', 'tools/**/*.test.ts'],
          exclude: [...PURE, '**/node_modules/**'],
          globalSetup: 'tools/testing/shared.ts',
        },
      },
    ],
  },
});
