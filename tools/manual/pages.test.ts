import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, ROOT, textOf } from './pages';

const proseOf = (page) => textOf(page).replace(/^ *```[^]*?^ *```/gm, '');

function anchorsOf(page) {
  const headings = proseOf(page).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((each) =>
    each
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

it.each(PAGES)('%s has no broken link', (page) => {
  const links =
    proseOf(page)
      .replace(/`[^`\n]*`/g, 'code')
      .match(/(?<=\]\()(?!https:)[^)]+/g) ?? [];
  const broken = links.filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

it('lists every page in the README', () => {
  const pages = PAGES.filter((page) => page.startsWith('docs/'));
  expect(pages.filter((page) => !textOf('README.md').includes(`](${page})`))).toEqual([]);
});

it('names every option of every executor and generator', () => {
  const manual = PAGES.map(textOf).join('\n');
  const schemas = readdirSync(join(ROOT, 'packages')).flatMap((name) => {
    const folder = join(ROOT, 'packages', name, 'src');
    const files = readdirSync(folder, { recursive: true }).filter((each) =>
      each.endsWith('schema.json'),
    );
    return files.map((each) => join(folder, each));
  });
  expect(schemas.length).toBeGreaterThan(0);
  const unnamed = schemas.flatMap((path) =>
    Object.keys(JSON.parse(readFileSync(path, 'utf8')).properties ?? {})
      .filter((option) => !new RegExp(`\`(--)?${option}\\b`).test(manual))
      .map((option) => `${option} in ${path}`),
  );
  expect(unnamed).toEqual([]);
});
