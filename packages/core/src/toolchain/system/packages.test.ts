import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packageAt, withBases } from './packages';
import { refusal, workIn } from '../testing';

const CORE = packageAt(import.meta.dirname);
const { version } = CORE;

/** Installs `@ea/top`, with these ranges, and `@ea/base` 2.1.0, with its own range of core. */
function basesOf(peerDependencies, core = version) {
  const manifest = (name, version, peerDependencies) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ name, version, peerDependencies }),
  });
  const root = workIn({
    ...manifest('@ea/top', '1.0.0', peerDependencies),
    ...manifest('@ea/base', '2.1.0', { '@ea/core': core }),
  });
  return withBases(packageAt(join(root, 'node_modules/@ea/top/dist')), CORE).map(
    ({ name }) => name,
  );
}

it.each(['^2.0.0', 'workspace:*'])('finds all that a package builds on, given %s', (range) => {
  expect(basesOf({ '@ea/base': range, nx: '1' })).toEqual(['@ea/top', '@ea/base', '@ea/core']);
});

it.each([
  [{ '@ea/base': '^3' }, '*', '@ea/top 1.0.0 needs @ea/base ^3, but 2.1.0 is installed'],
  [{ '@ea/base': '^2' }, '^99', `@ea/base 2.1.0 needs @ea/core ^99, but ${version} is installed`],
  [{ '@ea/gone': '^1' }, '*', '@ea/top 1.0.0 needs @ea/gone ^1, which is not installed'],
])('refuses %j on a base that takes core %s', async (ranges, core, message) => {
  expect(await refusal(() => basesOf(ranges, core))).toBe(
    `error: ${message}\n  hint: install all the @ea packages from one release`,
  );
});

it("keeps another's plugin working with a later core, but not with an earlier one", async () => {
  const plugin = (name, range) => ({
    name,
    version: '1.0.0',
    bases: new Map([['@ea/core', range]]),
  });
  const core = { ...CORE, version: '0.2.0' };
  expect(withBases(plugin('ea-plugin-go', '^0.1.0'), core)).toHaveLength(2);
  for (const each of [plugin('ea-plugin-go', '^0.3.0'), plugin('@ea/plugin-c', '^0.1.0')]) {
    expect(await refusal(() => withBases(each, core))).toContain('but 0.2.0 is installed');
  }
});
