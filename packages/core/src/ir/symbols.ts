// No function keeps the name that its author gave it. An export called `fmod` would take the calls
// that `%` makes, and the builds for several CPUs would all define the same symbols.
import { failure, quote } from '../model/diagnostic';
import type { Platform } from '../model/platform';
import { mapFunctions, redirect, type IrModule, type Pass } from './module';

export interface Naming {
  /** It follows each function's name in a profile, as in `dot.x86-64-v3`. */
  readonly label: string;
  /** For each export that the module must have, the symbol by which other objects call it. */
  readonly symbols: ReadonlyMap<string, string>;
  /** Assembly that sends the calls of some functions of libc elsewhere. */
  readonly detours: readonly string[];
}

export function nameSymbols({ label, symbols, detours }: Naming, format: Platform['format']): Pass {
  return (given) => {
    const names = new Map(given.functions.map(({ name }) => [name, `"${name}.${label}"`]));
    const module = mapFunctions(given, (each) => ({
      ...redirect(each, names),
      name: names.get(each.name) ?? '',
      linkage: 'internal',
    }));
    const targets = Array.from(symbols.keys(), (name) => {
      // LLVM numbers the second of two things with one name, and the compiler always declares `printf`.
      const target = names.get(name) ?? names.get(`${name}.1`);
      if (target) return target;
      throw failure(`the Eä compiler gave no function for the export ${quote(name)}`, {
        hint: 'give it another name',
      });
    });
    if (format === 'wasm') return exporting(module, targets, [...symbols.keys()]);
    const pointers = targets.map((target) => `ptr @${target}`);
    const others = [
      ...Array.from(symbols.values(), (each, at) => `@${each} = alias void (), ${pointers[at]}`),
      // Or the optimiser would give each function the name of its alias.
      `@llvm.compiler.used = appending global [${targets.length} x ptr] [${pointers.join(', ')}], section "llvm.metadata"`,
      ...detours.flatMap((each) => each.split('\n')).map((line) => `module asm "${line}"`),
    ];
    return { ...module, others: [...module.others, ...others] };
  };
}

/** WebAssembly keeps the names of exports apart from symbols, so it needs no alias. */
function exporting(
  module: IrModule,
  functions: readonly string[],
  names: readonly string[],
): IrModule {
  const exports = new Map(functions.map((each, at) => [each, names[at]]));
  return mapFunctions(module, (each) => {
    const name = exports.get(each.name);
    if (name === undefined) return each;
    const attributes = [...each.attributes, `"wasm-export-name"="${name}"`];
    return { ...each, linkage: 'hidden', attributes };
  });
}
