import { linkedSymbol } from '../model/linking';
import type { LinkJob } from './job';
import { shadowedIn } from './libc';

/** The linker's script that shows each export under its plain name, and hides the prefixed one. */
export function printExports(job: LinkJob): string {
  const { module, units } = job;
  const names = units.flatMap(({ exports }) => exports);
  // With no version of its own, an export would also answer the library's call of glibc's.
  const shadows = shadowedIn(job).map((name) => `"${name}";`);
  const head = shadows.length > 0 ? `EA { global: ${shadows.join(' ')}` : '{';
  return [
    ...names.map((name) => `"${name}" = ${linkedSymbol(module, name)};`),
    `VERSION { ${head} local: ${linkedSymbol(module, '*')}; }; }\n`,
  ].join('\n');
}
