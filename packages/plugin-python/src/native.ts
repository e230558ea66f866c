import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { failure, quote, type BuildPlatform } from '@ea/core';
import {
  compileC,
  compileDll,
  findPython,
  forAll,
  inScratch,
  platformOfTriple,
  runChecked,
  type NativeBuilder,
  type OutputFile,
} from '@ea/core/toolchain';
import { extensionFileName, sourcePath } from './generate/native/layout';
import { ROOT } from './root';
import { NUMPY } from './versions';

const PRINT_INCLUDES = `
import numpy, sys, sysconfig
print(sys.abiflags)
print(sysconfig.get_path("include"), sysconfig.get_path("platinclude"), numpy.get_include(), sep="\\n")`;

const FLAGS = ['-O2', '-DNDEBUG'];
const FOR_LINUX = ['-fPIC', '-fvisibility=hidden', '-fno-plt', '-g0'];

/** For `ea bind --python --native`. */
export const buildNative: NativeBuilder = buildNativeFor();

/** The same, for libraries of that target. */
export function buildNativeFor(targetTriple?: string): NativeBuilder {
  return async (modules, folder) => {
    if (platformOfTriple(targetTriple).system === 'macos') {
      console.error(
        'note: Python has no native module for macOS, so it calls through ctypes there',
      );
      return [];
    }
    const names = modules.map(({ name }) => name);
    return compileExtensionsFor(targetTriple, names, folder, await findPython([NUMPY]));
  };
}

/** Compiles the C that was printed into `folder`, with the headers of that Python and its NumPy. */
export async function compileExtensions(
  modules: readonly string[],
  folder: string,
  python: string,
  extraFlags: readonly string[] = [],
): Promise<OutputFile[]> {
  return compileExtensionsFor(undefined, modules, folder, python, extraFlags);
}

/**
 * The same, for any target: a triple, or a platform's name. This machine's headers serve, as the
 * extension uses only the stable ABI. macOS gets none, since none has been tested there.
 */
export async function compileExtensionsFor(
  targetTriple: string | undefined,
  modules: readonly string[],
  folder: string,
  python: string,
  extraFlags: readonly string[] = [],
): Promise<OutputFile[]> {
  const platform = platformOfTriple(targetTriple);
  if (platform.system !== 'linux' && platform.system !== 'windows') return [];
  const headers = await findHeaders(python);
  return inScratch((scratch) => {
    const isWindows = platform.system === 'windows';
    const includes = isWindows
      ? includesForWindows(headers, scratch)
      : includesForLinux(headers, scratch, platform);
    return forAll(modules, async (module) => {
      const purpose = `compile the native module of ${quote(module)}`;
      const [cwd, path] = [resolve(folder), extensionFileName(module, platform.name)];
      const args = [...FLAGS, ...extraFlags, ...includes, sourcePath(module)];
      if (isWindows) {
        const content = await compileDll(purpose, args, { cwd, file: path, providerOf });
        return { path, content, executable: true };
      }
      const [object, output] = [join(scratch, `${module}.o`), join(scratch, path)];
      const options = { cwd, targetTriple };
      await compileC(purpose, ['-c', ...FOR_LINUX, ...args, '-o', object], options);
      // zig would name musl `libc.so`, which auditwheel does not know. Python has loaded it anyway.
      const libc = platform.libc === 'musl' ? ['-nostdlib'] : [];
      await compileC(
        purpose,
        ['-shared', '-s', ...libc, ...extraFlags, object, '-o', output],
        options,
      );
      return { path, content: readFileSync(output), executable: true };
    });
  });
}

function providerOf(symbol: string): string | undefined {
  return /^_?Py/.test(symbol) ? 'python3.dll' : undefined;
}

/** Each of the headers' types has the same size and layout on both architectures. */
function includesForLinux(headers: string[], scratch: string, platform: BuildPlatform): string[] {
  const multiarchOf = ({ architecture }: BuildPlatform): string => `${architecture}-linux-gnu`;
  // Debian's `pyconfig.h` includes the real one from the folder above, in one named for the target.
  const own = join(dirname(headers[0] ?? ''), multiarchOf(platformOfTriple()));
  symlinkSync(own, join(scratch, multiarchOf(platform)));
  return [...headers.flatMap((each) => ['-isystem', each]), '-idirafter', scratch];
}

/** A copy of the headers, in which the two that describe the system are those for Windows. */
function includesForWindows(headers: string[], scratch: string): string[] {
  const copy = join(scratch, 'include');
  const support = join(ROOT, 'support/windows');
  for (const each of [...headers.filter((one) => existsSync(one)).toReversed(), support]) {
    cpSync(each, copy, { recursive: true, dereference: true });
  }
  const config = join(copy, 'numpy/_numpyconfig.h');
  const text = readFileSync(config, 'utf8')
    .replace(/(?<=#define NPY_SIZEOF_LONG ).*/, '4')
    .replace(/#define NPY_HAVE_ENDIAN_H.*/, '');
  writeFileSync(config, text);
  return ['-isystem', copy];
}

async function findHeaders(python: string): Promise<string[]> {
  // With `-c`, Python would look for `numpy` in the working folder first.
  const printed = await inScratch((cwd) =>
    runChecked('find the headers of NumPy', python, ['-B', '-c', PRINT_INCLUDES], {
      cwd,
      timeLimit: 120,
    }),
  );
  const [abiFlags = '', ...paths] = printed.trimEnd().split('\n');
  if (abiFlags.includes('t')) {
    throw failure(
      `${quote(python)} is free-threaded, and so cannot build or load a native module`,
      {
        hint: 'build it with another Python, by setting EA_PYTHON, or call through ctypes: drop --native, or set the plugin option `nativeTargetName` to false',
      },
    );
  }
  const folders = [...new Set(paths)];
  if (folders.some((each) => existsSync(join(each, 'Python.h')))) return folders;
  throw failure(`${quote(python)} has no C headers: Python.h is not in ${folders[0] ?? ''}`, {
    hint: 'install them, as with `apt install python3-dev`, or do without the native module: drop --native, or set the plugin option `nativeTargetName` to false',
  });
}
