import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { failure, quote } from '@ea/core';
import {
  compileC,
  findPython,
  forAll,
  inScratch,
  platformFor,
  runChecked,
  type NativeBuilder,
  type OutputFile,
} from '@ea/core/toolchain';
import { extensionFileName, sourcePath } from './generate/native/layout';
import { NUMPY } from './versions';

const PRINT_INCLUDES = `
import numpy, sys, sysconfig
print(sys.abiflags)
print(sysconfig.get_path("include"), sysconfig.get_path("platinclude"), numpy.get_include(), sep="\\n")`;

const FLAGS = ['-shared', '-fPIC', '-O2', '-DNDEBUG', '-fvisibility=hidden', '-fno-plt', '-s'];

/** For `ea bind --python --native`. */
export const buildNative: NativeBuilder = buildNativeFor();

/** The same, for libraries of that target. */
export function buildNativeFor(targetTriple?: string): NativeBuilder {
  return async (modules, folder) => {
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
 * The same, for any target. This machine's headers serve: the extension uses only the stable ABI, and
 * each of its types has the same size and layout on both architectures.
 */
export async function compileExtensionsFor(
  targetTriple: string | undefined,
  modules: readonly string[],
  folder: string,
  python: string,
  extraFlags: readonly string[] = [],
): Promise<OutputFile[]> {
  const headers = await findHeaders(python);
  return inScratch((scratch) => {
    // Debian's `pyconfig.h` includes the real one from the folder above, in one named for the target.
    const own = join(dirname(headers[0] ?? ''), multiarchOf(undefined));
    symlinkSync(own, join(scratch, multiarchOf(targetTriple)));
    const includes = [...headers.flatMap((each) => ['-isystem', each]), '-idirafter', scratch];
    return forAll(modules, async (module) => {
      const path = extensionFileName(module);
      await compileC(
        `compile the native module of ${quote(module)}`,
        [...FLAGS, ...extraFlags, ...includes, sourcePath(module), '-o', join(scratch, path)],
        { cwd: resolve(folder), targetTriple },
      );
      return { path, content: readFileSync(join(scratch, path)), executable: true };
    });
  });
}

function multiarchOf(targetTriple: string | undefined): string {
  return `${platformFor(targetTriple).architecture}-linux-gnu`;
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
