// LLVM makes code on any CPU for its general intrinsics, and splits a vector that is too wide. An
// intrinsic that names one CPU's instruction needs a definition wherever that instruction is missing.
import { failure, quote } from '../model/diagnostic';
import type { Architecture } from '../model/platform';
import { definitionOf, printDefinition } from './definitions';
import { mapFunctions, parseModule, redirect, type Pass } from './module';
import { shuffleFor } from './shuffles';

export interface Cpu {
  readonly name: string;
  readonly architecture: Architecture | 'wasm32';
  /** What it has beyond the baseline of its architecture. */
  readonly features: readonly string[];
}

/** By the word after `llvm.x86.`: the feature that it needs, if any, and the first level with that. */
const X86 = new Map<string, { feature?: string; level: string }>([
  ['sse', { level: 'x86-64' }],
  ['sse2', { level: 'x86-64' }],
  ['ssse3', { feature: 'ssse3', level: 'x86-64-v2' }],
  ['sse41', { feature: 'sse4.1', level: 'x86-64-v2' }],
  ['avx', { feature: 'avx', level: 'x86-64-v3' }],
  ['avx2', { feature: 'avx2', level: 'x86-64-v3' }],
  ['avx512', { feature: 'avx512bw', level: 'x86-64-v4' }],
]);

export function definePortably(cpu: Cpu): Pass {
  return (given) => {
    const lacking = given.declarations.filter(({ name }) => !hasInstruction(cpu, name));
    const names = new Map(lacking.map(({ name }) => [name, name.replace('llvm.', 'portable.')]));
    const definitions = Array.from(names, ([name, own]) => {
      const definition =
        definitionOf(name) ?? (cpu.architecture === 'wasm32' ? shuffleFor(name) : undefined);
      if (!definition) throw missingInstruction(cpu, name);
      return parseModule(printDefinition(definition, own)).functions;
    });
    const module = mapFunctions(given, (each) => redirect(each, names));
    return { ...module, functions: [...module.functions, ...definitions.flat()] };
  };
}

function hasInstruction({ architecture, features }: Cpu, intrinsic: string): boolean {
  const [, family, set = ''] = intrinsic.split('.');
  // The compiler itself asks for the flag that each of ARM's extensions needs.
  if (family === 'aarch64') return architecture === 'aarch64';
  if (family !== 'x86') return true;
  const needs = architecture === 'x86_64' && X86.get(set);
  return !!needs && (!needs.feature || features.includes(needs.feature));
}

function missingInstruction({ name, architecture }: Cpu, intrinsic: string): Error {
  if (architecture === 'wasm32') {
    return failure(`this needs an instruction that WebAssembly lacks: ${quote(intrinsic)}`, {
      hint: 'write it with other intrinsics, or keep it in a project that JavaScript does not call',
    });
  }
  const target = name === 'native' ? "this machine's CPU" : `CPU ${quote(name)}`;
  const level = X86.get(intrinsic.split('.')[2] ?? '')?.level;
  const hint =
    architecture === 'x86_64'
      ? level &&
        `the lowest level that has it is ${quote(level)}: give it as \`cpu\`, or with --target`
      : 'keep it to one architecture, with `#[cfg(x86_64)]` above each `func` that needs it';
  return failure(`this needs an instruction that ${target} lacks: ${quote(intrinsic)}`, { hint });
}
