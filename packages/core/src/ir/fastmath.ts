// An export with `@fastmath` gets its own copy of each helper, in which float arithmetic may be
// reordered and fused. No flag assumes away a NaN, an infinity or the sign of a zero.
import { widenCounters } from './counters';
import { vectorExp } from './exp';
import {
  instructionsOf,
  mapFunctions,
  mapInstructions,
  redirect,
  unrecognised,
  type Instruction,
  type IrFunction,
  type IrModule,
  type Pass,
} from './module';
import { settleDecisions } from './settle';

/**
 * What LLVM may do with an export's float arithmetic. If `free`, reorder and fuse it. If `settled`,
 * the same, but each float is fixed before an integer is made from it. If `ordered`, neither.
 */
export type Freedom = 'free' | 'settled' | 'ordered';

export interface FastMath {
  readonly entries: ReadonlyMap<string, Freedom>;
  /** The exports without the directive. Each keeps its bits, whoever calls it. */
  readonly exact: readonly string[];
}

const FLAGS = 'reassoc contract';
const ARITHMETIC = /^(fadd|fsub|fmul)$/;
const FUSED_OR_SUMMED = /^[^@]+@llvm\.(fma|vector\.reduce\.fadd)\./;

export function relaxFloats({ entries, exact }: FastMath): Pass {
  return (given) => {
    const byName = new Map(given.functions.map((each) => [each.name, each]));
    // LLVM numbers the second of two things with one name, and the compiler always declares `printf`.
    const inIr = (name: string): string => (byName.has(name) ? name : `${name}.1`);
    const kept = new Set(exact.map(inIr));
    const exps = new Map(
      given.declarations.flatMap(({ name }) => {
        const defined = vectorExp(name);
        return defined ? [[name, defined] as const] : [];
      }),
    );
    const toExps = Array.from(exps, ([name, defined]) => [name, defined.name] as const);

    const copies = [...new Set(entries.values())].flatMap((freedom) => {
      const roots = [...entries].flatMap(([name, own]) => (own === freedom ? inIr(name) : []));
      const reached = reachedFrom(roots, byName, kept);
      const names = new Map([...toExps, ...reached.map(({ name }) => renaming(name, freedom))]);
      return reached.map((each) => ({
        ...redirect(relax(keptApart(each, kept), freedom), names),
        name: `${each.name}.${freedom}`,
      }));
    });

    // An entry's copy takes its name. The original stays, for the exports that call it.
    const swaps = [...entries].flatMap(([name, freedom]) => [
      renaming(inIr(name), 'exact'),
      [`${inIr(name)}.${freedom}`, inIr(name)] as const,
    ]);
    const functions = [...given.functions, ...copies, ...exps.values()];
    return renamed({ ...given, functions }, new Map(swaps));
  };
}

function renaming(name: string, suffix: string): readonly [string, string] {
  return [name, `${name}.${suffix}`];
}

function renamed(module: IrModule, names: ReadonlyMap<string, string>): IrModule {
  return mapFunctions(module, (each) => ({
    ...redirect(each, names),
    name: names.get(each.name) ?? each.name,
  }));
}

/** The roots, and the functions that they use at any depth, short of those that are `kept`. */
function reachedFrom(
  roots: readonly string[],
  byName: ReadonlyMap<string, IrFunction>,
  kept: ReadonlySet<string>,
): IrFunction[] {
  const names = new Set(roots);
  const reached: IrFunction[] = [];
  for (const name of names) {
    const found = byName.get(name);
    if (!found) throw unrecognised(`no function ${name}`);
    reached.push(found);
    for (const used of instructionsOf(found).flatMap(namesIn)) {
      if (byName.has(used) && !kept.has(used)) names.add(used);
    }
  }
  return reached;
}

function namesIn({ operands }: Instruction): string[] {
  return Array.from(operands.matchAll(/@([\w.]+)/g), ([, name = '']) => name);
}

/** Once inlined, an exact operation could be fused with one beside it that is not. */
function keptApart(given: IrFunction, kept: ReadonlySet<string>): IrFunction {
  return mapInstructions(given, (each) =>
    each.opcode === 'call' && namesIn(each).some((name) => kept.has(name))
      ? { ...each, operands: `${each.operands} noinline` }
      : each,
  );
}

function relax(given: IrFunction, freedom: Freedom): IrFunction {
  if (freedom === 'ordered') return given;
  const prepared = widenCounters(freedom === 'settled' ? settleDecisions(given) : given);
  return mapInstructions(prepared, (each) => {
    if (!ARITHMETIC.test(each.opcode) && !FUSED_OR_SUMMED.test(each.operands)) return each;
    // This one is fused only where the CPU has the instruction, and never calls libm.
    const operands = each.operands.replace('@llvm.fma.', '@llvm.fmuladd.');
    return { ...each, operands: `${FLAGS} ${operands}` };
  });
}
