import type { Finding, GeneratedFile, GenerateOptions, Module } from '@ea/core';
import { filesOf } from './layout';
import { planLibrary } from './ops';
import { printPython } from './python';

/** `<name>_torch.py`. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const library = planLibrary(module);
  return [{ path: filesOf(module.name).python, text: printPython(library, options) }];
}

export function review(module: Module): readonly Finding[] {
  return planLibrary(module).findings;
}
