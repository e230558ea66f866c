import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createWorkspace, type Workspace } from './workspace';

// The examples run these targets with torch. Here there is none to be had.
const NO_TORCH = { options: { python: 'no-such-python' } };
const STRUCTS = 'struct P { x: f32 }\nexport func first(p: *P, n: i32) -> i32 { return n }\n';

let workspace: Workspace;

beforeAll(async () => {
  workspace = createWorkspace(['python', 'cpp', 'torch']);
  const targetDefaults = { 'native-torch': NO_TORCH, 'test-torch': NO_TORCH };
  workspace.write({
    'k/points.ea': STRUCTS,
    'nx.json': JSON.stringify({ ...JSON.parse(workspace.read('nx.json')), targetDefaults }),
  });
  expect(await workspace.nx('g', '@ea/plugin-torch:init')).toMatchObject({ ok: true });
});
afterAll(() => workspace.dispose());

it('needs no torch for a project that has no operator', async () => {
  const { tasks, output } = await workspace.nx('run', 'k:test-torch');
  expect(tasks, output).toMatchObject({ 'k:native-torch': 'ran', 'k:test-torch': 'ran' });
  expect(output).toContain('k has no PyTorch operators');
});

it('scaffolds an operator in an inferred project, which binds and tests for Python without torch', async () => {
  const generate = ['g', '@ea/plugin-torch:op', 'row_shift', '--project=k'];
  expect((await workspace.nx(...generate, '--dry-run')).output).toContain('CREATE k/row_shift.ea');
  expect(existsSync(join(workspace.root, 'k/row_shift.ea'))).toBe(false);

  expect(await workspace.nx(...generate)).toMatchObject({ ok: true });
  expect(workspace.read('k/nn/row_shift_nn.py')).toContain('class RowShift(');
  const { tasks, output } = await workspace.nx('run-many', '-t', 'bind-torch', 'test-python');
  expect(tasks, output).toMatchObject({ 'k:bind-torch': 'ran', 'k:test-python': 'ran' });
  expect(workspace.list('k/dist/torch')).toContain('row_shift_torch.py');
});
