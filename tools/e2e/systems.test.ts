// What the first command says on macOS and Windows. Node is told that it runs there.
import { buildKernel, run } from '@ea/core/toolchain';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fill, scratchFolder } from '../testing/files';
import { EA, ROOT } from '../testing/repository';
import { TOTAL } from './kernels';

const root = scratchFolder();
const RUN_EXECUTOR = `const [plugin, name] = process.argv.slice(2);
const ea = { modules: [{ kind: 'source', name: 'k', path: 'k.ea' }] };
const projectsConfigurations = { projects: { k: { root: '.', metadata: { ea } } } };
require(\`\${plugin}/dist/executors/\${name}/executor\`.replace('core/dist', 'core/dist/nx'))
  .default({}, { root: process.cwd(), projectName: 'k', projectsConfigurations })
  .then(({ success }) => (process.exitCode = success ? 0 : 1));`;

beforeAll(async () => {
  fill(root, { 'k.ea': TOTAL, 'executor.js': RUN_EXECUTOR });
  await buildKernel(join(root, 'k.ea'), join(root, 'dist/lib'));
});

const executor = (plugin, name) => ['executor.js', join(ROOT, 'packages', plugin), name];
const METADATA = 'dist/lib/k.ea.json';

describe.each([
  ['darwin', 'macOS', 'a container'],
  ['win32', 'Windows', 'WSL 2'],
])('on %s', (platform, system, way) => {
  const advice = `, and this is ${system}\n  hint: here you can generate projects and bindings, and call kernels that Linux has built for this system. To compile, verify, test or package them, use Linux, as in ${way}\n`;
  async function node(...args) {
    const preload = `pretend-${platform}.js`;
    fill(root, {
      [preload]: `Object.defineProperty(process, 'platform', { value: '${platform}' });`,
    });
    const { code, stdout, stderr } = await run(process.execPath, ['-r', `./${preload}`, ...args], {
      cwd: root,
      env: { TEMP: root },
    });
    return [code, stdout + stderr];
  }

  it.each([
    ['ea --lib', [EA, 'k.ea', '--lib']],
    ['ea verify', [EA, 'verify', METADATA]],
    ['ea inspect', [EA, 'inspect', 'k.ea']],
    ['ea bind --native', [EA, 'bind', METADATA, '--python', '--native']],
    ['ea package', [EA, 'package', '.', '--python']],
    ['test-python', executor('plugin-python', 'test')],
    ['npm start', [join(ROOT, 'tools/scripts/start.mjs')]],
    ['npm test', [join(ROOT, 'tools/scripts/test.mjs'), 'no-such-test']],
  ])('`%s` stops, and says what works', async (_, args) => {
    expect(await node(...args)).toEqual([1, expect.stringContaining(`needs Linux${advice}`)]);
  });

  it('`compile` stops, and says how to get its libraries', async () => {
    const way = /needs Linux, and this is \w+\n {2}hint: add `\w+-x64` to the `platforms`/;
    expect(await node(...executor('core', 'compile'))).toEqual([1, expect.stringMatching(way)]);
  });

  it.each([
    ['ea bind', [EA, 'bind', METADATA, '--python', `--out-dir=${platform}`], `${platform}/k.py`],
    ['bind-python', executor('plugin-python', 'bind'), 'dist/python/k.py'],
  ])('`%s` binds', async (_, args, output) => {
    expect(await node(...args)).toEqual([0, expect.not.stringContaining('Linux')]);
    expect(existsSync(join(root, output))).toBe(true);
  });

  it('`ea-install` says so before all else', async () => {
    const [, printed] = await node(join(ROOT, 'tools/install/ea-install.mjs'));
    const headline =
      platform === 'win32'
        ? 'error: `ea-install` needs Linux or macOS'
        : 'warning: compiling a kernel needs Linux';
    expect(printed.slice(0, (headline + advice).length)).toBe(headline + advice);
  });
});
