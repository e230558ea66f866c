import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');

/** Every page of the manual, from the repository's root. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
  ...readdirSync(join(ROOT, 'packages')).map((name) => `packages/${name}/README.md`),
];

export function textOf(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** The page's blocks of code in one language. There must be some. */
export function blocksOf(page: string, language: string): [string, ...string[]] {
  const [first, ...rest] = Array.from(textOf(page).matchAll(/^( *)```(\w+)\n(.*?)^\1```$/gms))
    .filter((match) => match[2] === language)
    .map(([, margin = '', , text = '']) => text.replace(new RegExp(`^${margin}`, 'gm'), ''));
  if (first === undefined) throw new Error(`${page} has no ${language}`);
  return [first, ...rest];
}
