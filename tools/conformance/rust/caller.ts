import { language } from '@ea/plugin-rust';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIBLOADING } from '../../../packages/plugin-rust/src/versions';
import { bindInto } from '../fixtures';
import type { Caller, Driver, Outcome } from '../suite';
import { cargoChecked, writePackage } from './cargo';
import { printProgram } from './program';

const KINDS = 'size requirement count range index division overflow recursion lane'.split(' ');

function driver(title: string, isTrying: boolean): Driver {
  return {
    title,
    // The borrow checker refuses what the aliasing cases do; crate.test.ts shows that.
    supports: ['f16', 'slices', 'structs'],
    errors: Object.fromEntries(KINDS.map((kind) => [kind, isTrying ? kind : 'panic'])),
    async run(cases, bindings) {
      const folder = join(bindings, '../program');
      const [path, program] = [join(folder, 'src/main.rs'), printProgram(cases)];
      // Both drivers run one program, which Cargo would build again if it were written again.
      if (!existsSync(path) || readFileSync(path, 'utf8') !== program) {
        writePackage(folder, {
          dependencies: { libloading: LIBLOADING, driver: { path: import.meta.dirname } },
          files: { 'src/main.rs': program },
        });
      }
      const printed = await cargoChecked(
        ['run', '--release', ...(isTrying ? ['try'] : [])],
        folder,
      );
      const lines = printed.trim().split('\n');
      return lines.map((line) => JSON.parse(line) as Outcome);
    },
  };
}

export const RUST: Caller = {
  language: 'rust',
  bind: (root, metadata) => bindInto(root, metadata, language),
  drivers: [driver('Rust, in a release build', false), driver('Rust, through `try_`', true)],
};
