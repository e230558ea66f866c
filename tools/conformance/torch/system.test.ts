import { language } from '@ea/plugin-torch';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { bindProject } from '../loading';
import { torch } from './torch';

const root = scratchFolder();

it('says that it needs Linux, where Python is told that this is another system', async () => {
  const source = 'export func clear(x: *mut f32, n: i32) { for i in 0..n { x[i] = 0.0 } }';
  const { bindings } = await bindProject(root, language, source);
  const code = 'import sys, torch; sys.platform = "darwin"; import k_torch';
  expect((await torch(['-c', code], bindings)).stderr).toContain(
    'ImportError: k_torch runs only on Linux, and this is darwin',
  );
});
