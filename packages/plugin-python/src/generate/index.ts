import type { GeneratedFile, GenerateOptions, Module } from '@ea/core';
import { printBinding } from './module';

/** `<name>.py`, which needs only NumPy and the library, and on request the C of its fast path. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  return printBinding(module, options);
}
