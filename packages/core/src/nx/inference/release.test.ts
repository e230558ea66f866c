import { expect, it } from 'vitest';
import { workIn } from '../../toolchain/testing';
import { releaseOf } from './release';

const OURS = ['@ea/core/version-actions', '@ea/core:release-publish'];
const NEITHER = [undefined, undefined];
const own = { versionActions: './tools/version.js' };

it.each([
  ['a workspace that releases nothing', {}, undefined, undefined, NEITHER],
  ['no package.json', { release: {} }, undefined, undefined, OURS],
  ['one that describes the kernels', {}, { version: '1.0.0' }, undefined, OURS],
  ['a private one', {}, { private: true }, undefined, [OURS[0], undefined]],
  ["an npm package's", { release: {} }, { exports: './index.js' }, undefined, NEITHER],
  ['its own publishing', { release: {} }, undefined, { command: 'scp' }, [OURS[0], undefined]],
  ["the workspace's version actions", { release: { version: own } }, undefined, undefined, NEITHER],
  [
    "its group's",
    { release: { groups: { a: { projects: 'libs/*', version: own } } } },
    undefined,
    undefined,
    NEITHER,
  ],
  [
    "another group's",
    { release: { groups: { a: { projects: ['crates/*'], version: own } } } },
    undefined,
    undefined,
    OURS,
  ],
])('with %s', (_, nxJsonConfiguration, manifest, target, expected) => {
  const workspaceRoot = workIn(manifest ? { 'libs/k/package.json': JSON.stringify(manifest) } : {});
  const project = { name: 'k', root: 'libs/k', declared: [{ 'nx-release-publish': target }] };
  const { release, additions } = releaseOf(project, { workspaceRoot, nxJsonConfiguration });
  const found = [release?.version.versionActions, additions?.['nx-release-publish']?.executor];
  expect(found).toEqual(expected);
});
