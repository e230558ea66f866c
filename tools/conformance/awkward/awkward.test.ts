// A property of every generator: whatever the names, comments and paths, the binding builds and is right.
import { buildKernel } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe } from 'vitest';
import { fill, scratchFolder } from '../../testing/files';
import { CALLERS } from '../callers';
import { conform } from '../suite';
import { awkwardModule } from './module';

/** Code in a shell, Python, C, Rust or TOML. What CMake would take for code, it refuses. */
const PATH = `li"b' $(id) \`id\` {0} %s #é ??`;
const EXPORTS = Number(process.env.EA_AWKWARD_EXPORTS ?? 24);

const root = scratchFolder();
const { source, cases } = awkwardModule('_3_x', EXPORTS);
let metadata: string;
beforeAll(async () => {
  fill(root, { '3$x.ea': source });
  ({ metadata } = await buildKernel(join(root, '3$x.ea'), join(root, PATH), {
    library: `${PATH}.so`,
  }));
});

const FILES = { python: '_3_x.py', rust: '_3_x.rs', cpp: '_3_x.hpp', torch: '_3_x_torch.py' };

/** A reserved name gets an underscore. Which names those are is the language's own affair. */
function spellingIn(bindings: string, language: string, name: string): string {
  // In C it has a prefix, and so is never reserved.
  if (language === 'c') return name;
  const text = readFileSync(join(bindings, FILES[language]), 'utf8');
  const definition = `^(?:def|pub (?:unsafe )?fn|(?:\\[\\[nodiscard]] )?inline .*) (${name}_*)[(<]`;
  const found = Array.from(text.matchAll(new RegExp(definition, 'gm')), (match) => match[1]);
  // Helpers of the same name come before the wrappers.
  return found.at(-1) ?? name;
}

describe.each(CALLERS)('$language', ({ language, bind, drivers }) => {
  let bindings: string;
  beforeAll(async () => {
    bindings = await bind(root, [metadata]);
  });
  for (const driver of drivers) {
    const run = (rows, folder) =>
      driver.run(
        rows.map((row) => ({
          ...row,
          spelling: { [language]: spellingIn(folder, language, row.call) },
        })),
        folder,
      );
    conform({ ...driver, run }, () => bindings, cases);
  }
});
