import { evaluate, holds, isDivision, type Comparison } from '../model/expression';
import { formatReference } from '../model/module';
import { contains, rangeOf } from '../model/types';
import type { Form } from './plan';
import type { Operand, Refusal, Step, Value } from './steps';

/** By name: each scalar, each array's length, and what the kernel leaves for a count to read. */
export interface Inputs {
  readonly scalars?: Readonly<Record<string, bigint>>;
  readonly lengths?: Readonly<Record<string, bigint>>;
  readonly left?: Readonly<Record<string, bigint>>;
}

export interface Trace {
  readonly refusal?: { readonly kind: Refusal['kind']; readonly message: string };
  readonly called: boolean;
  /** Whether that was the twin. */
  readonly twin: boolean;
  /** Locals, and the lengths of allocated arrays. */
  readonly values: ReadonlyMap<string, bigint>;
}

/**
 * Follows a form's steps as a printed wrapper would. It throws if the plan breaks a promise that
 * printers rely on, such as arithmetic that cannot fail.
 */
export function follow(form: Form, { scalars = {}, lengths = {}, left = {} }: Inputs): Trace {
  const values = new Map<string, bigint>();
  let [called, twin] = [false, false];

  const operand = (each: Operand): bigint => {
    if (each.kind === 'local') return promised(values.get(each.name), `${each.name} is set`);
    if (each.kind === 'length') return promised(lengths[each.array], `${each.array} is passed`);
    const known = each.kind === 'input' ? scalars : called ? left : {};
    return promised(known[formatReference(each)], `${formatReference(each)} has a value`);
  };
  const converted = (each: Operand): bigint => BigInt.asIntN(64, operand(each));
  const value = (node: Value): bigint => {
    if (node.kind === 'conditional') [node.then, node.otherwise].forEach(value);
    if (node.kind === 'conditional') compare(node.condition);
    if (node.kind === 'binary') {
      const natural = [node.left, node.right].map(value).every((each) => each >= 0n);
      if (isDivision(node.operator) && node.natural)
        promised(natural || undefined, 'it is natural');
    }
    return promised(evaluate(node, converted), 'plain arithmetic cannot fail');
  };
  const compare = (comparison: Comparison<Operand>): boolean => {
    [comparison.left, comparison.right].forEach(value);
    return holds(comparison, converted) === true;
  };
  const set = (local: string, result: bigint | undefined): boolean => {
    promised(!values.has(local) || undefined, `${local} is set once`);
    if (result !== undefined) values.set(local, result);
    return result !== undefined;
  };

  const passes = (step: Step): boolean => {
    switch (step.kind) {
      case 'define':
        return set(step.local, value(step.value));
      case 'checked':
        [step.left, step.right].forEach(value);
        return set(step.local, evaluate({ ...step, kind: 'binary' }, operand));
      case 'convert':
        return set(step.local, evaluate({ kind: 'leaf', leaf: step.operand }, operand));
      case 'check':
        return !step.refuseIf.some(compare);
      case 'disjoint':
        return true;
      case 'allocate':
        promised(value(step.length) >= 0n || undefined, 'no length is negative');
        return set(step.array, value(step.length));
      case 'call':
        for (const arg of step.args) {
          if (arg.kind !== 'local') continue;
          promised(contains(rangeOf(arg.type), operand(arg)) || undefined, `${arg.name} fits`);
        }
        twin = step.twin !== undefined && (step.twin.when?.some(compare) ?? true);
        return (called = true);
    }
  };

  const failed = form.steps.find((step) => !passes(step));
  if (!failed || !('refusal' in failed)) return { called, twin, values };
  const { kind, message } = failed.refusal;
  const text = message.map((part) => (typeof part === 'string' ? part : operand(part))).join('');
  return { called, twin, values, refusal: { kind, message: text } };
}

function promised<Result>(result: Result | undefined, promise: string): Result {
  if (result === undefined) throw new Error(`the plan breaks its promise that ${promise}`);
  return result;
}
