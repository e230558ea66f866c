import { run } from '@ea/core/toolchain';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import type { Python } from '../../conformance/python/python';
import { CLEAN, type Host } from '../host';
import { control, findPrefix, findWindowsPython, wineSettings } from './install';

export const MINGW_CC = 'x86_64-w64-mingw32-gcc-win32';
export const MINGW_CXX = 'x86_64-w64-mingw32-g++-win32';

/** Windows, for as long as the test file lasts. Call it at the top level, after `root` was made. */
export function startWine(root: string): Host {
  const prefix = join(root, 'wine');
  beforeAll(async () => {
    cpSync(await findPrefix(), prefix, { recursive: true, verbatimSymlinks: true });
    // If the tests are killed, it ends by itself after this many idle seconds.
    control(prefix, 'wineserver', '--persistent=300');
    control(prefix, 'wine', 'cmd', '/c', 'exit');
  });
  afterAll(() => {
    control(prefix, 'wineserver', '--kill');
    control(prefix, 'wineserver', '--wait');
  });
  return {
    platform: 'windows-x64',
    cc: MINGW_CC,
    async run(program, args = [], env = {}, cwd?) {
      const folders = env.EA_LIBRARY_PATH?.split(':').map((each) => each && `Z:${each}`);
      const result = await run('wine', [`${program}.exe`, ...args], {
        cwd,
        env: { ...CLEAN, ...wineSettings(prefix), ...env, EA_LIBRARY_PATH: folders?.join(';') },
      });
      return { ...result, stdout: asOnLinux(result.stdout), stderr: asOnLinux(result.stderr) };
    },
  };
}

/** Only a whole path of Windows is rewritten, so one with a stray `/` in it still shows. */
function asOnLinux(text: string): string {
  return text
    .replaceAll('\r\n', '\n')
    .replace(/Z:(\\[^\\/\s]+)+(?![^\s]*\/)/g, (path) => path.slice(2).replaceAll('\\', '/'));
}

/** CPython there, with NumPy, pip and pytest. It imports from `cwd`. */
export function pythonOn(wine: Host): Python {
  return async (args, cwd, env = {}) => {
    const settings = { PYTHONPATH: cwd, PYTHONUTF8: '1', ...env };
    return wine.run(join(await findWindowsPython(), 'python'), args, settings, cwd);
  };
}
