import { afterAll, expect, it } from 'vitest';
import { createWorkspace } from './workspace';

const workspace = createWorkspace(['c', 'cpp']);
afterAll(workspace.dispose);

it('tests a static binding and its consumer, and leaves that to C alone', async () => {
  await workspace.pass('g', '@ea/core:library', 'k');
  workspace.configure({
    plugins: ['@ea/core/plugin', '@ea/plugin-cpp/plugin'],
    targetDefaults: { 'bind-c': { options: { link: 'static' } } },
  });
  await workspace.pass('g', '@ea/plugin-c:consumer', 'app');
  const { tasks, output } = await workspace.pass(
    'run-many',
    '-t',
    'test-c',
    'test-cpp',
    '-p',
    'app',
  );
  expect(Object.keys(tasks).sort()).toEqual([
    'app:test-c',
    'k:bind-c',
    'k:compile',
    'k:emit-metadata',
  ]);
  expect(output).toContain('passed app/tests/doubled_test.c');
  const [header] = workspace.list('k/dist/c');
  expect(workspace.read(`k/dist/c/${header}`)).not.toContain('dlopen');

  workspace.write({ 'k/tests/c/fails.c': `#include "${header}"\nint main(void) { return 3; }\n` });
  const failed = await workspace.nx('run', 'k:test-c');
  expect(failed.tasks).toMatchObject({ 'k:bind-c': 'cached', 'k:test-c': 'failed' });
  expect(failed.output).toContain('fails.c exited with code 3');
});
