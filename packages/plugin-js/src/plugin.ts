import {
  inferDependencies,
  inferLanguage,
  type CreateNodes,
  type LanguageOptions,
} from '@ea/core/inference';
import type { CreateDependencies } from '@nx/devkit';
import { consumers } from './consumers';
import { addonFileName } from './generate/layout';

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'js',
  folder: __dirname,
  consumers,
  platforms: ['wasm'],
  bind: {
    description: 'Generate an npm package with a module for each kernel file.',
    inputs: () => [{ dependentTasksOutputFiles: '**/*.wasm' }],
  },
  native: {
    description: 'Compile the Node addons of the JavaScript bindings.',
    reads: '**/*.node.c',
    fileOf: addonFileName,
    inputs: ({ probe }) => [probe('compiler', '')],
  },
  test: {
    description: 'Import the JavaScript bindings and run vitest.',
    borrows: [],
    inputs: ({ probe }) => [
      probe('output', 'node', '--version'),
      '{workspaceRoot}/{package-lock.json,pnpm-lock.yaml,yarn.lock,bun.lock,tsconfig.base.json}',
      ...['EA_BACKEND', 'NODE_OPTIONS'].map((env) => ({ env })),
    ],
  },
  package: {
    description: 'Build an npm tarball of the bindings, their WebAssembly and their addons.',
    inputs: () => ['{projectRoot}/README.md'],
  },
});

export const createDependencies: CreateDependencies = inferDependencies('js');
