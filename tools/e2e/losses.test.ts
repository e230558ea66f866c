// A full disk or an interruption loses nothing. A limit on the size of a file stands for the disk.
import { readFolder, run } from '@ea/core/toolchain';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, existsSync, linkSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fill, scratchFolder } from '../testing/files';
import { EA, ROOT } from '../testing/repository';
import { succeeds } from '../testing/results';
import { createWorkspace } from './workspace';

const root = scratchFolder();
const SOURCE = `// ${'Long. '.repeat(200)}
export func fill(y: *mut f32, rows: i32, cols: i32) {
    for r in 0..rows { for c in 0..cols { y[r * cols + c] = 1.0 } }
}
`;

let count = 0;
function place(files = {}) {
  const cwd = fill(join(root, `work ${++count}`), { 'k.ea': SOURCE, ...files });
  const TMPDIR = join(root, `tmp-${count}`);
  mkdirSync(TMPDIR);
  const options = { cwd, env: { TMPDIR } };
  return {
    cwd,
    TMPDIR,
    ea: (line) => succeeds(run(EA, line.split(' '), options)),
    within: (bytes, ...command) => run('prlimit', [`--fsize=${bytes}`, ...command], options),
  };
}

describe('on a full disk', () => {
  it.each([
    ['annotate k.ea --write', 'k.ea'],
    ['annotate linked.ea --write', 'linked.ea'],
    ['bind k.ea --python --rust --c --cpp --cmake --pytorch', 'ea.cmake'],
    ['k.ea --lib --static', 'TMPDIR'],
    ['build k.ea --python', 'TMPDIR'],
    ['k.ea --emit-llvm', 'TMPDIR'],
    ['k.ea --header', 'TMPDIR'],
  ])('`ea %s` names the cause, and changes nothing', async (line, culprit) => {
    const { cwd, TMPDIR, ea, within } = place({ 'other.txt': SOURCE, 'k.ll': 'old', 'k.o': 'old' });
    linkSync(join(cwd, 'other.txt'), join(cwd, 'linked.ea'));
    await ea('build k.ea --python');
    fill(cwd, { 'k.ea': SOURCE.replace('Long', 'Wide') });
    const before = readFolder(cwd);
    // The source itself just fits, and in TMPDIR it is the compiler that meets the limit.
    const bytes = line.includes('header') ? 100 : SOURCE.length;
    const { code, stderr } = await within(bytes, EA, ...line.split(' '));
    const file = culprit === 'TMPDIR' ? TMPDIR : culprit;
    expect([code, stderr.split('\n')[0]]).toEqual([
      1,
      `${file}: error: cannot write this: file too large`,
    ]);
    expect(readFolder(cwd)).toEqual(before);
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  it('a build names TMPDIR, whichever of its steps runs out of room', async () => {
    const { within } = place();
    const endings = [];
    for (const bytes of [0, 2000, 4000, 8000, 12_000, 2 ** 20]) {
      endings.push((await within(bytes, EA, 'k.ea', '--lib')).stderr.split('\n')[1]);
    }
    const hint = '  hint: set TMPDIR to a folder that has more room';
    expect(new Set(endings)).toEqual(new Set([hint, undefined]));
  });

  it.each(['init', 'host-plugins'])('the generator `%s` fails before Nx writes', async (name) => {
    const plugins = ['@ea/core/plugin', '@ea/plugin-python/plugin'].slice(
      0,
      name === 'init' ? 0 : 2,
    );
    const { cwd, within } = place({ 'nx.json': JSON.stringify({ plugins, mine: SOURCE }) });
    const before = readFolder(cwd);
    const script = `const { FsTree, flushChanges } = require('nx/src/generators/tree');
      const tree = new FsTree(process.cwd(), false);
      require(process.argv[1]).default(tree).then(() => flushChanges(tree.root, tree.listChanges()));`;
    const generator = join(ROOT, 'packages/core/dist/nx/generators', name, 'generator.js');
    const modules = `NODE_PATH=${join(ROOT, 'node_modules')}`;
    const { stderr } = await within(
      1000,
      'env',
      modules,
      process.execPath,
      '-e',
      script,
      generator,
    );
    expect(stderr).toContain('nx.json: error: cannot write this: file too large');
    expect(readFolder(cwd)).toEqual(before);
  });

  it('the generator `annotate` does too', async () => {
    const workspace = createWorkspace([]);
    onTestFinished(workspace.dispose);
    workspace.configure({ plugins: ['@ea/core/plugin'] });
    // Larger than any file of Nx's own.
    const source = `${`// ${'Long. '.repeat(100)}\n`.repeat(1500)}\n${SOURCE}`;
    workspace.write({ 'lab/k.ea': source });
    const nx = [process.execPath, join(ROOT, 'node_modules/.bin/nx'), 'g', '@ea/core:annotate'];
    const { stdout, stderr } = await run(
      'prlimit',
      [`--fsize=${source.length}`, ...nx],
      workspace.options(),
    );
    expect(stdout + stderr).toContain('lab/k.ea: error: cannot write this: file too large');
    expect([workspace.list('lab'), workspace.read('lab/k.ea') === source]).toEqual([
      ['k.ea'],
      true,
    ]);
  });

  it.each([false, true])('`ea-install` keeps package.json (hard link: %s)', async (isLinked) => {
    const carrier = fill(join(root, `carrier ${isLinked}`), {
      'package.json': '{ "name": "@ea/workspace" }',
      'dist/packages/ea-core.tgz': 'Small.',
    });
    cpSync(join(ROOT, 'tools/install'), join(carrier, 'tools/install'), { recursive: true });
    const { cwd, within } = place({
      'package.json': JSON.stringify({ description: SOURCE }),
      'package-lock.json': '{}',
    });
    if (isLinked) linkSync(join(cwd, 'package.json'), join(cwd, 'other.json'));
    const before = readFolder(cwd);
    const command = join(carrier, 'tools/install/ea-install.mjs');
    expect(await within(1000, process.execPath, command)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^error: package.json cannot be written\n.*file too large/),
    });
    expect(readFolder(cwd).filter(({ path }) => !path.startsWith('ea-packages'))).toEqual(before);
  });
});

describe('an interrupted build', () => {
  /** The C compiler has files of its own there. */
  const oursIn = (folder) =>
    readdirSync(folder)
      .filter((name) => name.startsWith('ea-'))
      .sort();

  /** Ends a build while its compiler runs. */
  async function interrupted(signal) {
    const script =
      '#!/bin/sh\n[ "$1" = --version ] && echo ea 1.10.0 && exit\ntouch "$STARTED"\nexec sleep 60\n';
    const here = place({ slow: script });
    const { cwd, TMPDIR } = here;
    chmodSync(join(cwd, 'slow'), 0o755);
    const env = {
      ...process.env,
      TMPDIR,
      EA_COMPILER: join(cwd, 'slow'),
      STARTED: join(cwd, 'started'),
    };
    const child = spawn(EA, ['k.ea', '--lib'], { cwd, env, detached: true, stdio: 'ignore' });
    await vi.waitUntil(() => existsSync(env.STARTED), 60_000);
    onTestFinished(() => void process.kill(-child.pid, 'SIGKILL'));
    expect(oursIn(TMPDIR)).not.toEqual([]);
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    return here;
  }

  it.each(['SIGINT', 'SIGTERM'])('removes its folder on %s, and ends by it', async (signal) => {
    expect(oursIn((await interrupted(signal)).TMPDIR)).toEqual([]);
  });

  it('is cleared up by the next, if it was killed', async () => {
    const { cwd, TMPDIR, ea } = await interrupted('SIGKILL');
    const [folder] = oursIn(TMPDIR);
    const staging = folder.replace('ea', '.staging');
    const running = folder.replace(/-\d+-(?=\w+$)/, `-${process.pid}-`);
    fill(cwd, { [staging]: '' });
    fill(TMPDIR, { 'ea-kernel/mine': '', [`${running}/theirs`]: '' });
    await ea('k.ea --lib');
    expect(oursIn(TMPDIR)).toEqual([running, 'ea-kernel']);
    expect(readdirSync(cwd)).not.toContain(staging);
  });
});
