import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { failure, quote } from '../model/diagnostic';
import { sectionsOf } from '../model/manual';
import { suggest } from '../model/names';
import { ROOT } from '../root';
import { readTextFile } from '../toolchain/system/files';
import { command } from './command';
import { whereNow } from './moved-pages';

/** The build copies the repository's `docs` here. */
const MANUAL = join(ROOT, 'dist/docs');

export function docsCommand(): Command {
  return command('ea docs')
    .argument('[page]', 'a page of the manual; with none, they are listed')
    .argument('[section]', 'one of its headings, as a message or a link spells it')
    .action((page: string | undefined, section: string | undefined) => {
      console.log(page === undefined ? contents() : excerpt(page, section));
    });
}

function pages(): string[] {
  return readdirSync(MANUAL).map((file) => file.replace(/\.md$/, ''));
}

function textOf(page: string): string {
  return readTextFile(join(MANUAL, `${page}.md`)).text.trimEnd();
}

function contents(): string {
  const names = pages();
  const width = Math.max(...names.map(({ length }) => length));
  const lines = names.map(
    (name) => `  ${name.padEnd(width)}  ${sectionsOf(textOf(name))[0]?.title ?? ''}`,
  );
  return [`The manual is in ${MANUAL}. Print a page with \`ea docs <page>\`.`, '', ...lines].join(
    '\n',
  );
}

/** It also takes a link as a page spells it: `guards.md#faults`. */
function excerpt(link: string, section: string | undefined): string {
  const [name = '', heading = section] = link.replace(/\.md(?=#|$)/, '').split('#');
  const { page, anchor } = whereNow({ page: name, anchor: heading });
  if (!pages().includes(page)) {
    throw failure(`the manual has no page ${quote(page)}`, { hint: suggest(page, pages()) });
  }
  if (anchor === undefined) return textOf(page);
  const sections = sectionsOf(textOf(page));
  const found = sections.find((each) => each.anchor === anchor);
  if (found) return found.text;
  const known = sections.map((each) => each.anchor);
  throw failure(`the page ${quote(page)} has no section ${quote(anchor)}`, {
    hint: suggest(anchor, known),
  });
}
