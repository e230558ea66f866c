import { join } from 'node:path';
import { bin, loadSource, ROOT, step } from './steps.mjs';

/** Between them, these Cargo packages hold all the hand-written Rust. */
const PACKAGES = [
  'packages/plugin-rust/support',
  'examples/kernels/tests/rust',
  'tools/bench/suites/guards',
  'tools/bench/suites/js',
  'tools/bench/suites/rust',
  'tools/conformance/rust',
];

/** @returns {Promise<void>} */
export async function lintRust() {
  // The example and the benchmark compile only against their bindings.
  step('Binding the example for clippy', bin('nx'), ['run', 'kernels:bind-rust']);
  const { bindKernels } = /** @type {typeof import('../bench/suites/rust/suite')} */ (
    loadSource('tools/bench/suites/rust/suite.ts')
  );
  await bindKernels(join(ROOT, 'tools/bench/suites/rust'), join(ROOT, 'tools/bench/kernels.ea'));

  const env = { CARGO_TARGET_DIR: join(ROOT, 'target') };
  for (const folder of PACKAGES) {
    const manifest = ['--manifest-path', join(folder, 'Cargo.toml')];
    const clippy = ['clippy', '--quiet', '--all-targets', ...manifest, '--', '-D', 'warnings'];
    step(`clippy on ${folder}`, 'cargo', clippy, env);
    step(`rustfmt on ${folder}`, 'cargo', ['fmt', '--check', ...manifest]);
  }
  // This one needs the compiled fixtures, so crate.test.ts is where clippy sees it.
  const tests = 'tools/conformance/rust/interface.rs';
  step(`rustfmt on ${tests}`, 'rustfmt', ['--check', '--edition=2024', tests]);
}
