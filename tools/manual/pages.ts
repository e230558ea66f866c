import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGES, ROOT } from '../testing/repository';

/** Every page of the manual, from the repository's root. */
export const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
  ...PACKAGES.map((name) => `packages/${name}/README.md`),
];

export interface Block {
  /** That of its section. */
  readonly heading: string;
  readonly language: string;
  readonly text: string;
}

export function textOf(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8');
}

export function blocksOf(page: string): Block[] {
  const blocks: Block[] = [];
  let heading = '';
  for (const match of textOf(page).matchAll(/^#+ ([^\n]*)|^( *)```(\w+)\n(.*?)^\2```$/gms)) {
    const [, title, margin = '', language = '', text = ''] = match;
    if (title !== undefined) heading = title;
    else blocks.push({ heading, language, text: text.replace(new RegExp(`^${margin}`, 'gm'), '') });
  }
  return blocks;
}

/** The blocks of a section. The caller lists their languages, so that a new one is not overlooked. */
export function section<Languages extends readonly string[]>(
  page: string,
  heading: string,
  ...languages: Languages
): { [Index in keyof Languages]: string } {
  const blocks = blocksOf(page).filter((each) => each.heading === heading);
  const found = blocks.map(({ language }) => language);
  if (found.join() !== languages.join()) {
    throw new Error(`"${heading}" in ${page} has [${found.join()}], not [${languages.join()}]`);
  }
  return blocks.map(({ text }) => text) as { [Index in keyof Languages]: string };
}
