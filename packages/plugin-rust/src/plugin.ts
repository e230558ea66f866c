import {
  inferDependencies,
  inferLanguage,
  inputsAbove,
  type CreateNodes,
  type LanguageOptions,
} from '@ea/core/inference';
import type { CreateDependencies } from '@nx/devkit';
import { consumers } from './consumers';

export const createNodes: CreateNodes<Partial<LanguageOptions>> = inferLanguage({
  name: 'rust',
  folder: __dirname,
  consumers,
  bind: { description: 'Generate a Rust crate with a module for each kernel file.' },
  test: {
    description: 'Run cargo test against the Rust bindings.',
    borrows: [],
    inputs: ({ probe, project }) => [
      probe('output', 'rustc', '--version', '--verbose'),
      // These change how the tests are built, from outside the project.
      ...inputsAbove(project, '{Cargo.toml,Cargo.lock,rust-toolchain,rust-toolchain.toml}'),
      ...inputsAbove(project, '.cargo/{config,config.toml}'),
      ...['RUSTFLAGS', 'CARGO_BUILD_RUSTFLAGS', 'CARGO_ENCODED_RUSTFLAGS'].map((env) => ({ env })),
    ],
  },
  package: {
    description: 'Build a crate of the bindings and their libraries.',
    inputs: ({ probe }) => [probe('output', 'cargo', '--version')],
  },
});

export const createDependencies: CreateDependencies = inferDependencies('rust');
