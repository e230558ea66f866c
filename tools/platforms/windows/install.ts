// Windows for the tests, made once in the cache folder: a prefix for Wine, and CPython with NumPy.
import { cached, inScratch, runChecked } from '@ea/core/toolchain';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  cpSync,
  existsSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { TEST_REQUIREMENTS } from '../../../packages/plugin-python/src/versions';

const PYTHON = '3.12';

/** CPython, and only those of its dependencies that NumPy, pip and pytest load. */
const FROM_CONDA = [
  `python=${PYTHON}`,
  'bzip2',
  'libexpat',
  'libffi',
  'liblzma',
  'libzlib',
  'ucrt',
  'vc14_runtime',
];
const FROM_PYPI = [...TEST_REQUIREMENTS, 'colorama==0.4.6', 'pip==26.2.1'];

const DLLS_OF_WINE = '/usr/lib/x86_64-linux-gnu/wine/x86_64-windows';

export function wineSettings(prefix: string): Record<string, string> {
  return {
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    // No offer to fetch .NET or a browser, no menus, no debugger, and Microsoft's C library if it is there.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe,winedbg.exe=;ucrtbase=n,b',
    // Wine reads the names of files by the locale.
    LC_ALL: 'C.UTF-8',
  };
}

/** For a command that leaves Wine's own processes running, which would hold a pipe open. */
export function control(prefix: string, program: string, ...args: string[]): void {
  const env = { ...process.env, ...wineSettings(prefix) };
  const { status, error } = spawnSync(program, args, { env, stdio: 'ignore' });
  if (status === 0) return;
  const cause = error?.message ?? `status ${String(status)}`;
  throw new Error(`\`${program}\` failed (${cause}); \`npm run test:platforms\` installs Wine`);
}

function keyOf(...facts: string[]): string {
  return createHash('sha256').update(facts.join('\n')).digest('hex').slice(0, 16);
}

/** A prefix that says that it is Windows 10. Run nothing in it: copy it. */
export async function findPrefix(): Promise<string> {
  const hint = 'run `npm run test:platforms`, which installs it';
  await runChecked('start Wine', 'wineserver', ['--version'], { hint });
  return cached(`wine-${keyOf(String(statSync(DLLS_OF_WINE).mtimeMs))}`, (prefix) => {
    control(prefix, 'wine', 'winecfg', '-v', 'win10');
    control(prefix, 'wineserver', '--wait');
    // Nearly all of its 700 MB are copies of Wine's own files.
    const files = readdirSync(join(prefix, 'drive_c/windows'), {
      recursive: true,
      withFileTypes: true,
    });
    for (const file of files.filter((each) => each.isFile())) {
      const [copy, original] = [join(file.parentPath, file.name), join(DLLS_OF_WINE, file.name)];
      if (!existsSync(original) || statSync(original).size !== statSync(copy).size) continue;
      rmSync(copy);
      symlinkSync(realpathSync(original), copy);
    }
    return Promise.resolve();
  });
}

/** The folder of `python.exe`. */
export function findWindowsPython(): Promise<string> {
  return cached(`python-windows-${keyOf(...FROM_CONDA, ...FROM_PYPI)}`, (staging) =>
    inScratch(async (scratch) => {
      const made = join(scratch, 'python');
      const flags = [
        '--platform=win-64',
        '--override-channels',
        '--channel=conda-forge',
        '--no-deps',
      ];
      await runChecked(
        'fetch CPython for Windows',
        'micromamba',
        [
          'create',
          '--yes',
          '--quiet',
          `--root-prefix=${scratch}`,
          `--prefix=${made}`,
          ...flags,
          ...FROM_CONDA,
        ],
        { timeLimit: 1800, hint: 'install micromamba, and put it on PATH' },
      );
      // Wine has the `api-ms-` ones built in, and `_wmi` crashes it.
      const unwanted = /^(api-ms-.*|_wmi\.pyd|.*\.pdb|lib|bin|conda-meta|include|Tools)$/;
      cpSync(made, staging, {
        recursive: true,
        filter: (path) => !unwanted.test(basename(path)) || path.endsWith('Library/bin'),
      });
      const target = ['--platform=win_amd64', `--python-version=${PYTHON}`, '--only-binary=:all:'];
      const place = [`--target=${join(staging, 'Lib/site-packages')}`, '--no-compile'];
      await runChecked(
        'fetch NumPy for Windows',
        'python3',
        ['-m', 'pip', 'install', '--quiet', ...target, ...place, ...FROM_PYPI],
        { timeLimit: 1800, env: { PIP_USER: '0' } },
      );
    }),
  );
}
