import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { failure, quote } from '@ea/core';
import { CXX_HINT, cxxCommand, inScratch, runChecked, shown } from '@ea/core/toolchain';
import { OLDEST_TORCH } from '../versions';

/** The libtorch inside a Python's `torch`. Its CMake package is not used, as it may need CUDA. */
export interface Libtorch {
  readonly version: string;
  readonly libraries: string;
  readonly compileFlags: readonly string[];
  readonly linkFlags: readonly string[];
}

const PRINT_FACTS = `
import torch
print(torch.__version__, int(torch.compiled_with_cxx11_abi()), torch.__path__[0], sep="\\n")`;

export async function findLibtorch(python: string): Promise<Libtorch> {
  // With `-c`, Python would look for `torch` in the working folder first.
  const printed = await inScratch((cwd) =>
    runChecked('import torch', python, ['-B', '-c', PRINT_FACTS], { cwd, timeLimit: 600 }),
  );
  const [version = '', abi = '', folder = ''] = printed.trimEnd().split('\n').slice(-3);
  const [major = 0, minor = 0] = version.split('.').map((each) => parseInt(each));
  if ((major - OLDEST_TORCH[0] || minor - OLDEST_TORCH[1]) < 0) {
    const message = `the operators need torch ${OLDEST_TORCH.join('.')} or later, but ${quote(python)} has ${version}`;
    throw failure(message, { hint: `run \`${python} -m pip install --upgrade torch\`` });
  }
  const [include, libraries] = [join(folder, 'include'), join(folder, 'lib')];
  if (!existsSync(join(include, 'torch', 'library.h'))) {
    throw failure(`the torch of ${quote(python)} has no C++ headers in ${include}`, {
      hint: 'install torch with pip, or do without the native library: drop --native, or set the plugin option `nativeTargetName` to false',
    });
  }
  const includes = [include, join(include, 'torch/csrc/api/include')];
  return {
    version,
    libraries,
    compileFlags: [
      '-std=c++20',
      `-D_GLIBCXX_USE_CXX11_ABI=${abi}`,
      ...includes.flatMap((each) => ['-isystem', each]),
    ],
    linkFlags: ['-L', libraries, '-ltorch_cpu', '-lc10'],
  };
}

/** Runs the C++ compiler, and returns what it printed. `purpose` follows "could not". */
export function cxx(purpose: string, args: readonly string[], cwd?: string): Promise<string> {
  const [compiler, ...own] = cxxCommand();
  // Only the end of the output is shown, and one error in torch's templates fills that.
  return runChecked(purpose, compiler, [...own, '-Wfatal-errors', ...args], {
    cwd,
    timeLimit: 1800,
    hint: CXX_HINT,
  });
}

/** Builds a program that uses native libraries, to be run where it is. */
export async function compileProgram(
  source: string,
  program: string,
  libraries: readonly string[],
  torch: Libtorch,
  flags: readonly string[] = [],
): Promise<void> {
  const folders = new Set([torch.libraries, ...libraries.map((each) => dirname(each))]);
  const paths = [...folders].flatMap((folder) => ['-Xlinker', '-rpath', '-Xlinker', folder]);
  // A program that finds an operator by its name refers to no symbol of that library.
  const link = ['-Wl,--no-as-needed', ...libraries, ...torch.linkFlags, ...paths];
  const args = [...torch.compileFlags, source, ...flags, ...link, '-o', program];
  await cxx(`compile ${shown(source)}`, args);
}
