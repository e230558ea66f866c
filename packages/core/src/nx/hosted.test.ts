import { expect, it } from 'vitest';
import { refusal, SUM, workIn } from '../toolchain/testing';
import { globFor } from './inference/projects';
import { createDependencies, createNodes } from './plugin';

const plugin = (glob, more = '') => `
exports.createNodes = [${JSON.stringify(glob)}, (files, options) => [['told', { files, options }]]];
${more}`;

function setUp() {
  const workspaceRoot = workIn({
    'a/k.ea': SUM,
    'node_modules/cargo.js': plugin(
      globFor('Cargo.toml'),
      'exports.createDependencies = (o) => [o]',
    ),
    'node_modules/go.js': plugin(globFor('go.mod')),
    'node_modules/hooked.js': plugin(globFor(), 'exports.postTasksExecution = () => {}'),
  });
  return { workspaceRoot, nxJsonConfiguration: {}, projects: {} };
}

it('gives a plugin its own options and the files that it asks for, after core', async () => {
  const context = setUp();
  const options = { plugins: [{ plugin: 'cargo', options: { x: 1 } }] };
  const files = ['a/k.ea', 'b/Cargo.toml', 'b/pyproject.toml'];
  expect(await createNodes[1](files, options, context)).toEqual([
    ['a/k.ea', expect.anything()],
    ['told', { files: ['a/k.ea', 'b/Cargo.toml'], options: { x: 1 } }],
  ]);
  expect(await createDependencies(options, context)).toEqual([{ x: 1 }]);
});

it.each([
  ['cargo', 'in nx.json is not a list'],
  [[3], '`3` in nx.json does not name a plugin'],
  [['absent'], 'nx.json lists `absent`, which is not installed'],
  [['go'], 'give it an entry of its own'],
  [['hooked'], 'give it an entry of its own'],
  [[{ plugin: 'cargo', exclude: ['x'] }], '`cargo` cannot have an `include` or `exclude`'],
])('refuses %j', async (plugins, message) => {
  expect(await refusal(createNodes[1]([], { plugins }, setUp()))).toContain(message);
});
