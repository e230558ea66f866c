import { resolve } from 'node:path';
import { includedBy } from './includes';
import type { OutputFile } from './system/files';

/** A rule for Make and Ninja: the file at `path`, less its `.d`, is made from the source and all that it includes. */
export function depfileOf(source: string, path: string): OutputFile {
  const spell = (file: string): string =>
    resolve(file).replace(/[ #]/g, '\\$&').replaceAll('$', '$$$$');
  const needed = [source, ...includedBy(source)].map(spell);
  return { path, content: `${spell(path.replace(/\.d$/, ''))}: ${needed.join(' ')}\n` };
}
