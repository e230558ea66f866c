// Builds one package. An install from git runs this too, so it needs neither Nx nor TypeScript.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { isolatedDeclarationSync } from 'rolldown/experimental';
import { build } from 'vite';

const RELATIVE_IMPORT = /(?:^(?:import|export) .*from |\bimport\()["'](\.[^"']*)["']/gm;

/**
 * Throws if the code or its declarations cannot be written. `npm run typecheck` checks the types.
 * @param {string} folder
 * @returns {Promise<void>}
 */
export async function buildPackage(folder) {
  await build({ configFile: join(folder, 'vite.config.mts') });
  declare(folder);
}

/**
 * Writes the declarations that the package's entries lead to. Each comes from its own file alone, as
 * with TypeScript's `isolatedDeclarations`, so what such a file exports must state its type.
 * @param {string} folder
 * @returns {void}
 */
function declare(folder) {
  const { exports } = /** @type {{ exports: Record<string, { '@ea/source'?: string }> }} */ (
    JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  );
  const entries = Object.values(exports).flatMap((each) => each['@ea/source'] ?? []);
  const files = new Set(entries.map((entry) => join(folder, entry)));
  const faults = [];
  for (const file of files) {
    const source = readFileSync(file, 'utf8');
    const { code, errors } = isolatedDeclarationSync(file, source, { stripInternal: true });
    faults.push(...errors.map(({ codeframe, message }) => codeframe ?? `${file}: ${message}`));
    const path = join(folder, 'dist', relative(join(folder, 'src'), file));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path.replace(/\.ts$/, '.d.ts'), code);
    for (const [, name = ''] of code.matchAll(RELATIVE_IMPORT)) {
      const base = join(dirname(file), name);
      files.add(existsSync(`${base}.ts`) ? `${base}.ts` : join(base, 'index.ts'));
    }
  }
  if (faults.length > 0) throw new Error(faults.join('\n'));
}
