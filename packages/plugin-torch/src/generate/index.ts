import type { Finding, GeneratedFile, GenerateOptions, Module } from '@ea/core';
import { filesOf } from './layout';
import { printNative } from './native';
import { printRuntime } from './native/runtime';
import { planLibrary } from './ops';
import { printPython } from './python';

/** `<name>_torch.py` and, if asked for, the C++ of its native library. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const library = planLibrary(module);
  const python = { path: filesOf(module.name).python, text: printPython(library, options) };
  if (!options.native || library.operators.length === 0) return [python];
  return [python, ...printNative(library, options), ...printRuntime()];
}

export function review(module: Module): readonly Finding[] {
  return planLibrary(module).findings;
}

/** The names of the modules that have an operator. The others give no reason to install torch. */
export function withOperators(modules: readonly Module[]): string[] {
  return modules.filter((each) => planLibrary(each).operators.length > 0).map(({ name }) => name);
}
