import { cpSync } from 'node:fs';
import { writeFiles } from '@ea/core/toolchain';

const IDLE = 'node_modules/idle';
const BUILT = { dependentTasksOutputFiles: '**/*.ea.json' };

/** The same Nx and the same three tasks, with no plugin of ours, and executors that do nothing. */
export function makeIdleWorkspace(ours: string, root: string): void {
  cpSync(ours, root, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (path) => !path.endsWith('.nx'),
  });
  const target = (inputs: unknown[], ...dependsOn: string[]): object => ({
    executor: 'idle:run',
    cache: true,
    inputs,
    dependsOn,
  });
  const json = {
    'nx.json': { analytics: false },
    'k/project.json': {
      targets: {
        compile: target(['{projectRoot}/**/*.ea']),
        'emit-metadata': target(['{projectRoot}/**/*.ea'], 'compile'),
        'bind-python': target([BUILT], 'emit-metadata'),
      },
    },
    [`${IDLE}/package.json`]: { name: 'idle', executors: './executors.json' },
    [`${IDLE}/executors.json`]: {
      executors: { run: { implementation: './run', schema: './schema.json' } },
    },
    [`${IDLE}/schema.json`]: { type: 'object', properties: {} },
  };
  writeFiles(root, [
    ...Object.entries(json).map(([path, value]) => ({ path, content: JSON.stringify(value) })),
    { path: `${IDLE}/run.js`, content: 'exports.default = async () => ({ success: true });' },
  ]);
}
