import { language } from '@ea/plugin-rust';
import { join } from 'node:path';
import { LIBLOADING } from '../../../packages/plugin-rust/src/versions';
import { bindFixtures, scratchFolder } from '../fixtures';
import { conform } from '../suite';
import { cargoChecked, writePackage } from './cargo';
import { printProgram } from './program';

const root = scratchFolder();

conform({
  title: 'Rust, in a release build',
  // The borrow checker refuses what the aliasing cases do; crate.test.ts shows that.
  supports: ['f16', 'structs'],
  errors: { size: 'panic', requirement: 'panic', count: 'panic', range: 'panic' },
  async run(cases) {
    await bindFixtures(root, language);
    const folder = join(root, 'program');
    writePackage(folder, {
      dependencies: { libloading: LIBLOADING, driver: { path: import.meta.dirname } },
      files: { 'src/main.rs': printProgram(cases) },
    });
    const output = await cargoChecked(['run', '--release'], folder);
    return output
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  },
});
