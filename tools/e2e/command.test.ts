import { findPython, inScratch, run, runChecked, writeFiles } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { TEST_REQUIREMENTS } from '../../packages/plugin-python/src/versions';
import { EA } from '../testing/repository';
import { TOTAL } from './kernels';

it("runs the specification's commands from any folder", () =>
  inScratch(async (cwd) => {
    writeFiles(cwd, [{ path: 'k.ea', content: TOTAL }]);
    await runChecked('compile', EA, ['k.ea', '--lib'], { cwd });
    await runChecked('bind', EA, ['bind', 'k.ea', '--python'], { cwd });
    const call = ['-c', 'import k; print(k.total([1, 2, 4]))'];
    expect(await runChecked('call', await findPython(TEST_REQUIREMENTS), call, { cwd })).toBe(
      '7.0\n',
    );

    const env = { EA_BACKEND: 'native', EA_PYTHON: await findPython(TEST_REQUIREMENTS) };
    await runChecked('bind', EA, ['bind', 'k.ea', '--python', '--native'], { cwd, env });
    expect(await runChecked('call', env.EA_PYTHON, call, { cwd, env })).toBe('7.0\n');

    expect(await run(EA, ['bind', 'gone.ea.json', '--python'], { cwd })).toMatchObject({
      code: 1,
      stderr: 'gone.ea.json: error: cannot read this: no such file or directory\n',
    });
  }));
