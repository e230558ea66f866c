// What the machine offers. Nx's inference and the probe load this, so it imports nothing heavy.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { failure } from '../../model/diagnostic';
import type { Architecture } from '../../model/platform';

export const LINKER = 'cc';
export const LINKER_HINT = 'install a C compiler, as with `apt install build-essential`';
export const SYSTEM_PYTHON = 'python3';
export const PYTHON_HINT =
  'install Python 3 with pip and venv, as with `apt install python3 python3-pip python3-venv`';

export function hostArchitecture(): Architecture {
  if (process.arch === 'x64') return 'x86_64';
  if (process.arch === 'arm64') return 'aarch64';
  throw failure(`Eä compiles for x86-64 and AArch64, and this machine is ${process.arch}`);
}

/** The user's own compiler, if one is set. It is a path: `ea` on PATH is our command. */
export function chosenCompiler(option?: string, root = '.'): string | undefined {
  const path = option ?? process.env.EA_COMPILER;
  return path ? resolve(root, path) : undefined;
}

export const CC_HINT = 'install a C compiler, as with `apt install gcc`, or set CC';

/** The compiler of a user's C, and its first arguments. */
export function ccCommand(): [string, ...string[]] {
  const [program = 'cc', ...args] = wordsOf(process.env.CC);
  return [program, ...args];
}

export const CXX_HINT = 'install a C++20 compiler, as with `apt install g++`, or set CXX';

/** The C++ compiler and its first arguments: `CXX` may be `ccache g++`. */
export function cxxCommand(): [string, ...string[]] {
  const [program = 'c++', ...args] = wordsOf(process.env.CXX);
  return [program, ...args];
}

/** The words of a variable such as `CXXFLAGS`. No shell reads them, so quotes are not special. */
export function wordsOf(variable: string | undefined): string[] {
  return variable?.match(/\S+/g) ?? [];
}

export interface PythonChoice {
  /** An interpreter's path, or its name on PATH. */
  readonly python?: string;
  /** Where a relative path starts, and where a `.venv` is looked for. */
  readonly root?: string;
}

/** The user's own Python, if one is set or a virtual environment is at hand. */
export function chosenPython({ python, root = '.' }: PythonChoice): string | undefined {
  const named = python ?? process.env.EA_PYTHON;
  if (named) return named.includes('/') ? resolve(root, named) : named;
  return [process.env.VIRTUAL_ENV, '.venv']
    .flatMap((folder) => (folder ? [interpreterOf(resolve(root, folder))] : []))
    .find((path) => existsSync(path));
}

export function interpreterOf(environment: string): string {
  return join(environment, 'bin', 'python');
}

/** `numpy`, of `numpy==2.4.6`. */
export function requirementName(requirement: string): string {
  return requirement.replace(/[^\w.-].*$/, '');
}
