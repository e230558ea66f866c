import { defaultServerConditions } from 'vite';
import { defineConfig, type TestProjectInlineConfiguration } from 'vitest/config';
import { LongestFirst } from './tools/testing/sequencer.mts';

/** These may mock a module or change their process. All others share one loading of the source. */
const ISOLATED = [
  'packages/*/src/{toolchain,nx,cli,executors,generators}/**/*.test.ts',
  'packages/core/src/analysis/algebra/z3.test.ts',
];

/** These need what `npm run test:platforms` installs, so `npm test` leaves them out. */
const PLATFORMS = 'tools/platforms/**/*.test.ts';

/** It does not extend this file, since it would then ignore `--maxWorkers`. */
function project(test: TestProjectInlineConfiguration['test']): TestProjectInlineConfiguration {
  return {
    ssr: { resolve: { conditions: ['@ea/source', ...defaultServerConditions] } },
    // Tests run real compilers, and the first one may have to install its toolchain.
    test: { testTimeout: 600_000, hookTimeout: 900_000, ...test },
  };
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    sequence: { sequencer: LongestFirst },
    globalSetup: 'tools/testing/shared.ts',
    projects: [
      project({
        name: 'shared',
        include: ['packages/*/src/**/*.test.ts', 'tools/**/*.test.ts'],
        exclude: [...ISOLATED, PLATFORMS, '**/node_modules/**'],
        isolate: false,
      }),
      project({ name: 'isolated', include: ISOLATED }),
      project({ name: 'platforms', include: [PLATFORMS], isolate: false }),
    ],
  },
});
