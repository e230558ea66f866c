import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createWorkspace } from './workspace';

// The examples run these targets with torch. Here there is none to be had.
const NO_TORCH = { options: { python: 'no-such-python' } };
const STRUCTS = 'struct P { x: f32 }\nexport func first(p: *P, n: i32) -> i32 { return n }\n';

const workspace = createWorkspace(['python', 'cpp', 'torch']);
afterAll(workspace.dispose);

beforeAll(async () => {
  workspace.write({ 'k/points.ea': STRUCTS });
  workspace.configure({ targetDefaults: { 'native-torch': NO_TORCH, 'test-torch': NO_TORCH } });
  await workspace.pass('g', '@ea/plugin-torch:init');
});

it('needs no torch for a project that has no operator', async () => {
  const { tasks, output } = await workspace.nx('run-many', '-t', 'test-torch', 'package-torch');
  expect(tasks, output).toMatchObject({
    'k:native-torch': 'ran',
    'k:test-torch': 'ran',
    'k:package-torch': 'ran',
  });
  expect(output).toContain('k has no PyTorch operators');
});

it('scaffolds an operator in an inferred project, which binds and tests for Python without torch', async () => {
  const generate = ['g', '@ea/plugin-torch:op', 'row_shift', '--project=k'];
  expect((await workspace.nx(...generate, '--dry-run')).output).toContain('CREATE k/row_shift.ea');
  expect(existsSync(join(workspace.root, 'k/row_shift.ea'))).toBe(false);

  await workspace.pass(...generate);
  workspace.configure({ targetDefaults: { 'bind-python': { options: { package: 'mylib' } } } });
  expect(workspace.read('k/nn/row_shift_nn.py')).toContain('class RowShift(');
  const { tasks, output } = await workspace.nx('run-many', '-t', 'bind-torch', 'test-python');
  expect(tasks, output).toMatchObject({ 'k:bind-torch': 'ran', 'k:test-python': 'ran' });
  expect(workspace.list('k/dist/torch')).toContain('row_shift_torch.py');
  expect(output).toContain('The bindings import: mylib.points, mylib.row_shift.');
});
