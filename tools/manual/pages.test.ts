import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { whereNow } from '../../packages/core/src/cli/moved-pages';
import { sectionsOf } from '../../packages/core/src/model/manual';
import { PACKAGES, ROOT } from '../testing/repository';
import { blocksOf, PAGES, textOf } from './pages';

const proseOf = (page) => textOf(page).replace(/^ *```[^]*?^ *```/gm, '');

const anchorsOf = (page) => sectionsOf(textOf(page)).map(({ anchor }) => anchor);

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

it('has every page and section that a message points to', () => {
  const files = [...PACKAGES.map((name) => `packages/${name}/src`), 'tools/install'].flatMap(
    (folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((each) => join(folder, each)),
  );
  const pointers = files
    .filter((path) => /(?<!\.test)\.(ts|mjs|json)$/.test(path))
    .flatMap((path) => textOf(path).match(/[\w-]+\.md#[\w-]+|(?<=docs\/)[\w-]+\.md(?!#)/g) ?? []);
  expect(pointers).toContain('mends.md#what-is-not-mended');
  const broken = pointers.filter((pointer) => {
    const [page, anchor] = `docs/${pointer}`.split('#');
    return !PAGES.includes(page) || (anchor && !anchorsOf(page).includes(anchor));
  });
  expect(broken).toEqual([]);
});

it('has a place for every page and section of a release', () => {
  const released = textOf('tools/manual/released-sections.txt').trim().split('\n');
  const places = released.flatMap((line) => {
    const [page, ...anchors] = line.split(' ');
    return [undefined, ...anchors].map((anchor) => whereNow({ page, anchor }));
  });
  const lost = places.filter(({ page, anchor }) => {
    const path = `docs/${page}.md`;
    return !PAGES.includes(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(lost).toEqual([]);
});

it('lists every page in the README', () => {
  const pages = PAGES.filter((page) => page.startsWith('docs/'));
  expect(pages.filter((page) => !textOf('README.md').includes(`](${page})`))).toEqual([]);
});

it('names every option of every executor and generator', () => {
  const manual = PAGES.map(textOf).join('\n');
  const schemas = PACKAGES.flatMap((name) => {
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

it('tells nobody to install a package by name alone', () => {
  const byName = /\b(npm (i|install)|(nx|pnpm|yarn) add)\b[^`\n]* @ea\/[\w-]+(?![\w-]|@file:)/;
  expect(PAGES.filter((page) => byName.test(textOf(page)))).toEqual([]);
});

it('has a test for the code of every section, but for the diagram and the benchmarks', () => {
  const tests = readdirSync(join(ROOT, 'tools'), { recursive: true })
    .filter((path) => path.endsWith('.test.ts'))
    .map((path) => textOf(join('tools', path)));
  const calls = tests
    .join('')
    .matchAll(/(?:section\(|follow\(\s*\w+,)\s*'(\S+)',\s*(['"])(.*?)\2/g);
  const tested = new Set(Array.from(calls, ([, page, , heading]) => `${page}: ${heading}`));
  const sections = PAGES.flatMap((page) =>
    blocksOf(page).map(({ heading }) => `${page}: ${heading}`),
  );
  expect(sections.filter((each) => !tested.has(each))).toEqual([
    'docs/architecture.md: Architecture',
    'docs/benchmarks.md: Benchmarks',
  ]);
});
