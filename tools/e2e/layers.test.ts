import { runChecked } from '@ea/core/toolchain';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, it } from 'vitest';
import { ROOT } from '../testing/repository';

it.each([
  ['@ea/core', /^(nx|@nx\/)/],
  ['@ea/core/plugin', /^(nx|@nx\/|zod)/],
  ['@ea/plugin-python/plugin', /^(nx|@nx\/|zod)/],
])('the built %s loads nothing like %s', async (entry, heavy) => {
  const code = `require('${entry}'); console.log(Object.keys(require.cache).join('\\n'))`;
  const loaded = await runChecked('load it', process.execPath, ['-e', code], { cwd: ROOT });
  const names = loaded.split('\n').map((path) => path.split('node_modules/').at(-1));
  expect(loaded).toContain('packages/core/dist/');
  expect(names.filter((name) => heavy.test(name))).toEqual([]);
});

const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });

it.each([
  ['core/src/plan', 'node:fs', false],
  ['core/src/plan', '../toolchain/system/run', false],
  ['core/src/plan', '../analysis/subject', false],
  ['core/src/body', '../analysis/subject', false],
  ['core/src/analysis/walk', '../../sizes', false],
  ['core/src/analysis/walk', '../../body/syntax', true],
  ['core/src/rewrite', '../plan', false],
  ['core/src/cli', '@nx/devkit', false],
  ['core/src/nx', '@ea/plugin-python', false],
  ['plugin-rust/src', '@ea/plugin-cpp', false],
  ['plugin-cmake/src', '@ea/plugin-cpp', true],
  ['plugin-torch/src/generate', '@ea/core/nx', false],
])('the linter says whether %s may import %s', async (folder, id, allowed) => {
  const filePath = `packages/${folder}/example.ts`;
  const [{ messages }] = await eslint.lintText(`import '${id}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(allowed ? [] : ['no-restricted-imports']);
});

it.each([
  ["import '@nx/devkit/internal';", 1],
  ["await import('@nx/devkit/internal');", 1],
  ["export * from 'nx/src/utils/output';", 1],
  ["await import('@nx/devkit');", 0],
])("the linter says whether %s reaches into Nx's internals", async (code, count) => {
  const [{ messages }] = await eslint.lintText(code, { filePath: 'packages/core/src/nx/k.ts' });
  expect(messages.filter(({ message }) => message.includes('version promise'))).toHaveLength(count);
});
