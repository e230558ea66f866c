import { findPython, inScratch, run, runChecked, writeFiles } from '@ea/core/toolchain';
import { spawn } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { TEST_REQUIREMENTS } from '../../packages/plugin-python/src/versions';
import { EA } from '../testing/repository';
import { TOTAL, TWICE } from './kernels';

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

it('builds a folder in one step, and goes on watching it after an error', () =>
  inScratch(async (cwd) => {
    const save = (path, content) => writeFiles(cwd, [{ path: `src/${path}`, content }]);
    const python = await findPython(TEST_REQUIREMENTS);
    const call = (code) => runChecked('call', python, ['-B', '-c', code], { cwd: `${cwd}/out` });
    const args = ['build', 'src', '--python', '--out-dir=out'];
    save('k.ea', TWICE);
    save('deep/sums.ea', 'export func total() { missing() }');
    expect(await run(EA, args, { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('missing'),
    });
    expect(await call('import k; print(k.twice(2))')).toBe('4\n');

    const watcher = spawn(EA, [...args, '--watch'], { cwd });
    onTestFinished(() => void watcher.kill());
    let printed = '';
    for (const pipe of [watcher.stdout, watcher.stderr])
      pipe.on('data', (text) => (printed += text));
    const until = async (text) => {
      await expect.poll(() => printed, { timeout: 300_000 }).toContain(text);
      const all = printed;
      printed = '';
      return all;
    };
    await until('missing');
    save('deep/sums.ea', TOTAL);
    expect(await until('Wrote')).not.toContain('libk.so');
    save('k.ea', TWICE.replace('* 2', '* 3'));
    await until('Wrote');
    watcher.kill();
    expect(await call('import k, sums; print(k.twice(2), sums.total([1, 2]))')).toBe('6 3.0\n');
  }));
