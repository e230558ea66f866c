import { expect, it } from 'vitest';
import { workIn } from '../../toolchain/testing';
import { matchingFiles } from '../probe/matching';
import { nxFeatures, probingIgnored, spreading } from './older-nx';

it.each([
  ['22.7.12', false, false],
  ['23.0.0', true, false],
  ['23.3.0', true, true],
  ['24.0.0-beta.1', true, true],
])('knows what Nx %s has', (version, ...expected) => {
  const has = nxFeatures(workIn({ 'node_modules/nx/package.json': JSON.stringify({ version }) }));
  expect([has('spread'), has('includeIgnored')]).toEqual(expected);
});

it('probes the files that `includeIgnored` names', () => {
  const wanted = ['python/a.py', 'python/sub/.b', 'lib[1].so', '../up.so'];
  const others = ['python/a.pyc', 'other.py', 'python/node_modules/c'];
  const root = workIn(Object.fromEntries([...wanted, ...others].map((path) => [`k/${path}`, ''])));
  const inputs = [
    ...['python/**/*', 'lib[1].so', '../up.so', 'gone.so'].map((each) => `{projectRoot}/${each}`),
    '!{projectRoot}/python/**/*.{ea,pyc}',
  ].map((fileset) => ({ fileset, includeIgnored: true }));
  const probe = (_kind, folder, ...patterns) => matchingFiles(`${root}/${folder}`, patterns);
  expect(probingIgnored(inputs, { project: { root: 'k' }, probe }).at(-1)).toEqual(wanted.sort());
});

it("keeps each language's additions to a target", () => {
  const result = (needed) => [
    'project.json',
    { projects: { app: { targets: { build: { dependsOn: ['...', needed] } } } } },
  ];
  const [, [, { projects }]] = spreading([result('bind-c'), result('bind-rust')]);
  expect(projects.app.targets.build.dependsOn).toEqual(['bind-c', 'bind-rust']);
});
