// The statements for a plan's steps, as far as every printer of C or C++ has them in common.
import type { Comparison } from '../model/expression';
import { printComparison, printExpression, type Notation } from '../model/print-expression';
import type { InputCopy, Operand, Refusal, Step, TwinCall, Value } from '../plan/steps';
import { cInteger } from './c';
import { cLiteral } from './c-declarations';
import { indented, type Code } from './code';

/** Two of the caller's arrays, to be tested for a shared byte. */
export type ArrayPair = Pick<Step & { kind: 'disjoint' }, 'arrays' | 'lengths' | 'unlessSame'>;

/** What differs between those printers. */
export interface CSpelling {
  readonly local: (name: string) => string;
  readonly value: (value: Value) => string;
  readonly comparison: (comparison: Comparison<Operand>) => string;
  /** Declares an `i64`. With no value, the next statement sets it. */
  readonly declare: (local: string, value?: string) => string;
  /** Declares an `i64` that has the bits of a `u64`. */
  readonly convert: (local: string, operand: Operand) => string;
  readonly overlap: (pair: ArrayPair) => string;
  readonly refuseIf: (condition: string, refusal: Refusal) => Code;
  /** The function for an operation that may overflow, if it is not the one that GCC has built in. */
  readonly checked?: (operation: 'add' | 'sub' | 'mul') => string;
}

/** What C itself leaves open. */
export interface CParts extends Pick<CSpelling, 'local' | 'overlap' | 'refuseIf'> {
  /** An operand in its own integer type. A local and a length must be `int64_t`. */
  readonly operand: (operand: Operand) => string;
  /** The function that gives the least or the greatest of two `int64_t`. */
  readonly extreme: (operator: 'min' | 'max') => string;
  readonly checked?: CSpelling['checked'];
}

/** The spelling of plain C. Its `size` gives a value that is known not to be negative, as a `size_t`. */
export function cSpelling(parts: CParts): CSpelling & { readonly size: (value: Value) => string } {
  const { operand, extreme } = parts;
  const notation: Notation<Operand> = {
    leaf: (leaf) => `${'type' in leaf && leaf.type !== 'i64' ? '(int64_t)' : ''}${operand(leaf)}`,
    integer: cInteger,
    operator: ({ operator }) =>
      operator === 'min' || operator === 'max' ? { call: extreme(operator) } : undefined,
  };
  const value = (each: Value): string =>
    each.kind === 'integer' ? cLiteral(each.value, 'i64') : printExpression(each, notation);
  return {
    ...parts,
    value,
    size: (each) => {
      if (each.kind === 'integer') return value(each);
      return each.kind === 'leaf' ? `(size_t)${value(each)}` : `(size_t)(${value(each)})`;
    },
    comparison: (comparison) => printComparison(comparison, notation),
    declare: (local, given) => (given ? `const int64_t ${local} = ${given};` : `int64_t ${local};`),
    convert: (local, from) => `const int64_t ${local} = (int64_t)${operand(from)};`,
  };
}

const OPERATIONS = { '+': 'add', '-': 'sub', '*': 'mul' } as const;

/** A step that computes or refuses. */
export function cCheck(step: Exclude<Step, { kind: 'allocate' | 'call' }>, spell: CSpelling): Code {
  switch (step.kind) {
    case 'define':
      return spell.declare(spell.local(step.local), spell.value(step.value));
    case 'checked': {
      const local = spell.local(step.local);
      const args = `${spell.value(step.left)}, ${spell.value(step.right)}, &${local}`;
      const operation = OPERATIONS[step.operator];
      const checked = spell.checked?.(operation) ?? `__builtin_${operation}_overflow`;
      return [spell.declare(local), spell.refuseIf(`${checked}(${args})`, step.refusal)];
    }
    case 'convert': {
      const local = spell.local(step.local);
      return [spell.convert(local, step.operand), spell.refuseIf(`${local} < 0`, step.refusal)];
    }
    case 'check':
      return spell.refuseIf(step.refuseIf.map(spell.comparison).join(' || '), step.refusal);
    case 'disjoint':
      return spell.refuseIf(spell.overlap(step), step.refusal);
  }
}

/** The condition on which an input is copied. */
export function cAnyOverlap({ array, buffers }: InputCopy, overlap: CSpelling['overlap']): string {
  const tests = buffers.map(({ name, unlessSame }) => {
    const test = overlap({ arrays: [array, name], unlessSame });
    return unlessSame && buffers.length > 1 ? `(${test})` : test;
  });
  return tests.join(' || ');
}

/** The call of the twin, or the choice between it and the export, after any result's declaration. */
export function cChooseTwin(
  { when }: TwinCall,
  comparison: CSpelling['comparison'],
  calls: { readonly declaration: Code; readonly guarded: Code; readonly plain: Code },
): Code {
  if (!when) return calls.guarded;
  return [
    calls.declaration,
    `if (${when.map(comparison).join(' || ')}) {`,
    indented(calls.guarded),
    '} else {',
    indented(calls.plain),
    '}',
  ];
}

export function cIf(condition: string, ...statements: Code[]): Code {
  return [`if (${condition}) {`, indented(statements), '}'];
}
