import { afterEach, expect, it, vi } from 'vitest';
import { SUM, workIn } from '../toolchain/testing';
import { enterEnvironment, environmentOf } from './environment';

afterEach(() => vi.unstubAllEnvs());

const task = (project, configuration) => ({
  projectRoot: project,
  target: { project, target: 'compile', configuration },
});

it('takes each variable from the most specific file, unless the shell has set it', async () => {
  const root = workIn({
    '.env': 'A=root\nB=root\nC=root\nD=root\nS=root',
    'k/.env': 'A=project\nB=project\nC=project\nS=project\nE=${D}/cc',
    'k/.compile.env': 'A=target\nB=target',
    'k/.env.compile.arm': 'A=configuration',
    'k/.env.verify': 'D=other',
    'k/.env.local/pyvenv.cfg': '',
  });
  // As Nx leaves them for a batch.
  for (const name of 'ABCD') vi.stubEnv(name, 'root');
  vi.stubEnv('S', 'shell');
  expect(await environmentOf(root, task('k', 'arm'))).toMatchObject({
    ...{ A: 'configuration', B: 'target', C: 'project', D: 'root' },
    ...{ E: 'root/cc', S: 'shell' },
  });
});

it('keeps in a batch only the tasks whose variables are the same', async () => {
  const root = workIn({ 'a/k.ea': SUM, 'b/.env': 'EA_TEST_OTHER=1', 'c/k.ea': SUM });
  const [a, b, c] = ['a', 'b', 'c'].map((name) => task(name));
  expect(await enterEnvironment(root, [a, b, c])).toEqual([a, c]);
  vi.stubEnv('NX_LOAD_DOT_ENV_FILES', 'false');
  expect(await enterEnvironment(root, [a, b, c])).toEqual([a, b, c]);
});
