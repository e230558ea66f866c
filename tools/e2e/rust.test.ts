import { afterAll, beforeAll, expect, it } from 'vitest';
import { TOTAL } from './kernels';
import { createWorkspace } from './workspace';

// One story in one workspace: each test starts where the one before it ended.
const workspace = createWorkspace(['rust']);
afterAll(workspace.dispose);

beforeAll(async () => {
  workspace.write({
    'my kernels/sums.ea': TOTAL,
    'my kernels/tests/rust/sums.rs':
      '#[test]\nfn total() {\n    assert_eq!(my_kernels::sums::total(&[1.0, 2.0, 4.0]), 7.0);\n}\n',
  });
  await workspace.pass('g', '@ea/plugin-rust:init');
});

const TEST = ['run', 'my-kernels:test-rust'];
const test = () => workspace.nx(...TEST);

it('runs loose test files, and leaves nothing among the sources or the bindings', async () => {
  const { output } = await workspace.pass(...TEST);
  expect(output).toContain('test total ... ok');
  expect(output).toContain('test sums_loads ... ok');
  expect(workspace.list('my kernels/dist/rust')).toEqual(['Cargo.toml', 'lib.rs', 'sums.rs']);
  expect(workspace.list('my kernels/tests/rust')).toEqual(['sums.rs']);
});

it("retests after a change to Cargo's settings above the project", async () => {
  workspace.write({ '.cargo/config.toml': '[term]\ncolor = "never"\n' });
  expect((await test()).tasks['my-kernels:test-rust']).toBe('ran');
});

it("fails on a failing test, with Cargo's own output", async () => {
  workspace.edit('my kernels/tests/rust/sums.rs', '7.0', '8.0');
  const { tasks, output } = await test();
  expect(tasks).toMatchObject({
    'my-kernels:bind-rust': 'cached',
    'my-kernels:test-rust': 'failed',
  });
  expect(output).toMatch(/left: 7\.0\s+right: 8\.0/);
});

it("restores the crate from the cache, but not Cargo's `target`", async () => {
  expect(workspace.list('my kernels/dist/.build/rust')).toContain('target');
  workspace.edit('my kernels/tests/rust/sums.rs', '8.0', '7.0');
  workspace.remove('my kernels/dist');
  expect((await test()).tasks['my-kernels:test-rust']).toBe('cached');
  expect(workspace.list('my kernels/dist')).toEqual(['lib', 'rust']);
  expect(workspace.list('my kernels/dist/rust')).toEqual(['Cargo.toml', 'lib.rs', 'sums.rs']);
});
