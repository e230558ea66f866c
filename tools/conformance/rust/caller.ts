import { language } from '@ea/plugin-rust';
import { join } from 'node:path';
import { LIBLOADING } from '../../../packages/plugin-rust/src/versions';
import { bindInto } from '../fixtures';
import type { Caller, Outcome } from '../suite';
import { cargoChecked, writePackage } from './cargo';
import { printProgram } from './program';

const KINDS = 'size requirement count range index division overflow recursion lane'.split(' ');

export const RUST: Caller = {
  language: 'rust',
  bind: (root, metadata) => bindInto(root, metadata, language),
  drivers: [
    {
      title: 'Rust, in a release build',
      // The borrow checker refuses what the aliasing cases do; crate.test.ts shows that.
      supports: ['f16', 'slices', 'structs'],
      errors: Object.fromEntries(KINDS.map((kind) => [kind, 'panic'])),
      async run(cases, bindings) {
        const folder = join(bindings, '../program');
        writePackage(folder, {
          dependencies: { libloading: LIBLOADING, driver: { path: import.meta.dirname } },
          files: { 'src/main.rs': printProgram(cases) },
        });
        const lines = (await cargoChecked(['run', '--release'], folder)).trim().split('\n');
        return lines.map((line) => JSON.parse(line) as Outcome);
      },
    },
  ],
};
