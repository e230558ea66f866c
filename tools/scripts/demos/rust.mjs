import { join } from 'node:path';
import { ROOT, step } from '../steps.mjs';

/** @returns {Promise<void>} */
export async function demo() {
  const manifest = 'examples/kernels/tests/rust/Cargo.toml';
  const args = ['run', '--quiet', '--manifest-path', manifest, '--example', 'demo'];
  // `test-rust` builds here too, so neither compiles what the other has.
  step('Calling the kernels from Rust', 'cargo', args, {
    CARGO_TARGET_DIR: join(ROOT, 'examples/kernels/dist/.build/rust/target'),
  });
}
