import { join } from 'node:path';
import { expect, it } from 'vitest';
import { packageAt } from '../../toolchain/system/packages';
import { workIn } from '../../toolchain/testing';
import { codeInputs, inputsAbove } from './inputs';

function setUp() {
  const root = workIn({
    'node_modules/@ea/base/package.json': '{"name": "@ea/base", "version": "1.0.0"}',
    'plugins/go/package.json': '{"name": "go", "peerDependencies": {"@ea/base": "*", "nx": "*"}}',
  });
  return { root, plugin: packageAt(join(root, 'plugins/go/src')) };
}

it("hashes a local plugin's files, and the installed packages that it builds on", () => {
  const { root, plugin } = setUp();
  expect(codeInputs(root, plugin)).toEqual([
    '{workspaceRoot}/plugins/go/**/*',
    '!{workspaceRoot}/plugins/go/**/*.test.ts',
    '!{workspaceRoot}/plugins/go/**/*.md',
    { externalDependencies: ['@ea/base'] },
  ]);
});

it('probes a plugin that is linked from outside the workspace', () => {
  const { root, plugin } = setUp();
  expect(codeInputs(join(root, 'workspace'), plugin)[0]).toEqual({
    runtime: expect.stringMatching(/^node .* folder \.\.\/plugins\/go$/),
  });
});

it('looks for settings in every folder above a project', () => {
  expect(inputsAbove({ root: 'libs/[x]/a' }, 'tox.ini')).toEqual([
    '{workspaceRoot}/libs/*x*/tox.ini',
    '{workspaceRoot}/libs/tox.ini',
    '{workspaceRoot}/tox.ini',
  ]);
});
