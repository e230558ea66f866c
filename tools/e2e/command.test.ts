import { findPython, inScratch, run, runChecked, writeFiles } from '@ea/core/toolchain';
import { spawn } from 'node:child_process';
import {
  cpSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { TEST_REQUIREMENTS } from '../../packages/plugin-python/src/versions';
import { running } from '../conformance/python/python';
import { follow, pathTo, runPython } from '../manual/follow';
import { section } from '../manual/pages';
import { EA, ROOT } from '../testing/repository';
import { TOTAL, TWICE } from './kernels';
import { emptyWorkspace } from './workspace';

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

it('builds and reloads as the manual says', async () => {
  const workspace = emptyWorkspace();
  onTestFinished(workspace.dispose);
  await follow(workspace, 'docs/cli.md', '`ea build <path>... --<language>...`', pathTo(EA));
  const [session] = section('docs/cli.md', 'Reloading in Python', 'python', 'ipython');
  const edit = `import pathlib, subprocess
source = pathlib.Path("k.ea")
source.write_text(source.read_text().replace("2.0", "3.0"))
subprocess.run([${JSON.stringify(EA)}, "build", "k.ea", "--python"], check=True)`;
  const [before, after] = session.split(/(?=>>> importlib.reload)/);
  await runPython(
    running(() => findPython(TEST_REQUIREMENTS)),
    workspace.root,
    before,
    edit,
    after,
  );
});

it('builds each save, and goes on after errors and as files come and go', () =>
  inScratch(async (cwd) => {
    const at = (path) => join(cwd, 'src', path);
    const save = (path, content) => writeFiles(cwd, [{ path: `src/${path}`, content }]);
    save('k.ea', TWICE);
    save('deep/sums.ea', 'export func total() { missing() }');

    const args = ['build', 'src', 'later', '--python', '--cmake', '--out-dir=out', '--watch'];
    // One pipe keeps the errors in order with the rest.
    const watcher = spawn('sh', ['-c', 'exec "$@" 2>&1', 'sh', EA, ...args], { cwd });
    onTestFinished(() => void watcher.kill());
    let printed = '';
    watcher.stdout.on('data', (text) => (printed += text));
    const after = async (change) => {
      change();
      await expect.poll(() => printed, { timeout: 300_000 }).toMatch(/Watching for changes\n$/);
      const all = printed;
      printed = '';
      return all;
    };
    const modules = () =>
      readFileSync(join(cwd, 'out/CMakeLists.txt'), 'utf8').match(/ea_install\((.*)\)/)[1];

    expect(await after(() => undefined)).toMatch(
      /^later: error: cannot read[^]*Built out.libk.so[^]*missing/,
    );
    const mended = await after(() => save('deep/sums.ea', TOTAL));
    expect(mended).toContain('Built out/libsums.so');
    expect(mended).not.toMatch(/libk|later/);

    // In place, and twice with the same fault.
    for (let time = 0; time < 2; time++) {
      expect(await after(() => writeFileSync(at('k.ea'), 'export func'))).toContain('src/k.ea:1:');
    }
    expect(modules()).toBe('sums k');
    const asVim = () => {
      renameSync(at('k.ea'), at('k.ea~'));
      writeFileSync(at('k.ea'), TWICE.replace('* 2', '* 3'));
    };
    expect(await after(asVim)).toMatch(/^Built out.libk.so/);

    const factor = (content) => writeFiles(cwd, [{ path: 'factor.ea', content }]);
    const including = `// @include "../factor.ea"\n${TWICE.replace('* 2', '* FACTOR')}`;
    expect(await after(() => save('k.ea', including))).toContain('cannot include `../factor.ea`');
    for (const value of [5, 3]) {
      const built = await after(() => factor(`const FACTOR: i32 = ${value}`));
      expect(built).toMatch(/^Built out.libk.so.*\nWatching/);
    }

    expect(await after(() => save('deep/k.ea', TWICE))).toContain('both give the module `k`');
    expect(await after(() => renameSync(at('deep'), join(cwd, 'later')))).toContain('both give');
    const renamed = await after(() => renameSync(join(cwd, 'later/k.ea'), join(cwd, 'later/j.ea')));
    expect(renamed).toMatch(/^note: later.k.ea is gone[^]*Built out.libj.so/);
    expect(modules()).toBe('k j sums');
    await after(() => rmSync(join(cwd, 'later/j.ea')));
    expect(modules()).toBe('k sums');

    watcher.kill();
    // A new command, too, keeps the last build of a file that now has an error.
    save('k.ea', 'export func');
    expect((await run(EA, args.slice(0, -1), { cwd })).code).toBe(1);
    expect(modules()).toBe('k sums');
    const code = ['-B', '-c', 'import k, sums; print(k.twice(2), sums.total([1, 2]))'];
    const python = await findPython(TEST_REQUIREMENTS);
    expect(await runChecked('call', python, code, { cwd: join(cwd, 'out') })).toBe('6 3.0\n');
  }));

it('starts from the bytecode that it kept, but never from that of another file', () =>
  inScratch(async (cwd) => {
    const installed = join(cwd, 'core');
    for (const each of ['bin', 'dist', 'package.json']) {
      cpSync(join(ROOT, 'packages/core', each), join(installed, each), { recursive: true });
    }
    const help = (cache = 'cache') =>
      runChecked('run', join(installed, 'bin/ea.js'), ['--help'], {
        cwd,
        env: { EA_CACHE_DIR: cache },
      });
    const usage = await help();
    const folder = join(cwd, 'cache/bytecode');
    const kept = join(folder, readdirSync(folder)[0]);
    const { ino } = statSync(kept);
    expect(await help()).toBe(usage);
    expect(statSync(kept).ino).toBe(ino);

    // V8 itself compares only the length of the source.
    const main = join(installed, 'dist/cli/main.js');
    writeFileSync(main, readFileSync(main, 'utf8').replace('both in one step', 'BOTH IN ONE STEP'));
    const changed = usage.replace('both in one step', 'BOTH IN ONE STEP');
    expect(await help()).toBe(changed);
    truncateSync(kept, statSync(kept).size - 100);
    expect(await help()).toBe(changed);
    const whole = readFileSync(kept);
    writeFileSync(kept, whole.fill(0, (whole.length / 2) >> 0, whole.length - 100));
    expect(await help()).toBe(changed);
    expect(readFileSync(kept).equals(whole)).toBe(false);
    expect(await help('core/package.json/unwritable')).toBe(changed);
  }));
