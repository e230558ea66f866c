// Calls an export as a binding would, by following its allocating form.
import { evaluate, holds, integer, type Comparison } from '../../model/expression';
import { RECORD } from '../../model/twins';
import type { PrimitiveType } from '../../model/types';
import type { CallPlan, Result } from '../../plan/plan';
import { recordOf, type Operand, type Step, type Value } from '../../plan/steps';
import { filled, lengthOf, read, zeros, type Numbers } from './numbers';
import type { Blocks, Replay } from './replay';

/** A call's arguments, or its results, in the order of the form. */
export type Values = readonly Numbers[];

/** The results of each call: undefined if it is refused, or a guard stops it. */
export async function callAll(
  plan: CallPlan,
  calls: readonly Values[],
  replay: Replay,
): Promise<(Values | undefined)[]> {
  const wrappers = calls.map((args) => new Wrapper(plan, args));
  const accepted = wrappers.filter((each) => each.prepare());
  const blocks = accepted.map((each) => each.blocks());
  const after = accepted.length > 0 ? await replay(plan, blocks) : [];
  const memory = new Map(accepted.map((each, index) => [each, after?.[index]]));
  return wrappers.map((each) => each.finish(memory.get(each)));
}

class Wrapper {
  private readonly named: Map<string, Numbers>;
  private readonly locals = new Map<string, bigint>();
  private returned: Numbers;
  private readonly before: readonly Step[];
  private readonly call: Step & { kind: 'call' };
  private readonly after: readonly Step[];

  constructor(
    private readonly plan: CallPlan,
    args: Values,
  ) {
    const { params, steps } = plan.allocating;
    const { returns } = plan.signature;
    this.named = new Map(args.map((each, index) => [params[index]?.name ?? '', each]));
    this.returned = zeros(returns?.kind === 'primitive' ? returns.name : 'i64', []);
    const at = steps.findIndex(({ kind }) => kind === 'call');
    [this.before, this.after] = [steps.slice(0, at), steps.slice(at + 1)];
    this.call = steps[at] as Step & { kind: 'call' };
  }

  /** Whether the call is accepted, and needs neither a stack nor a stand-in. */
  prepare(): boolean {
    const { stack, strided = [] } = this.plan.allocating;
    const isStack = stack?.arrays.some(({ name, rank = 0 }) =>
      rank > 0 ? this.get(name).shape.length > rank : lengthOf(this.get(name)) !== 1,
    );
    if (isStack || !this.before.every((step) => this.passes(step))) return false;
    return strided.every(({ name, stride }) => this.locals.get(stride) === this.lineOf(name));
  }

  blocks(): Blocks {
    const { args } = this.call;
    const blocks = args.map((arg) =>
      arg.kind === 'local'
        ? filled(arg.type, [], () => Number(this.operand(arg)))
        : this.get(arg.name),
    );
    const arrays = args.filter(({ kind }) => kind === 'array');
    const lengths = arrays.map(({ name }) => integer(BigInt(lengthOf(this.get(name)))));
    const words = recordOf({ lengths }).map((each) => this.number(each));
    const record = filled('i64', [words.length], (index) => words[index] ?? 0);
    return [...blocks, ...(this.plan.twin ? [record] : []), this.returned].map(
      ({ bytes }) => bytes,
    );
  }

  finish(memory: Blocks | undefined): Values | undefined {
    const { args } = this.call;
    const [record, returned] = [memory?.[args.length], memory?.at(-1)];
    if (!record || !returned) return undefined;
    if (this.plan.twin && record.readBigInt64LE(8 * RECORD.fault) !== 0n) return undefined;
    this.returned = { ...this.returned, bytes: returned };
    args.forEach(({ kind, name }, index) => {
      const bytes = memory?.[index];
      if (kind === 'array' && bytes) this.named.set(name, { ...this.get(name), bytes });
    });
    if (!this.after.every((step) => this.passes(step))) return undefined;
    return this.plan.allocating.results.map((each) => this.result(each));
  }

  private result(result: Result): Numbers {
    if (result.kind === 'returned') return this.returned;
    const whole = this.get(result.name);
    if (result.scalar) return { ...whole, shape: [] };
    if (!result.trimTo) return whole;
    const trimmed = zeros(whole.type, [this.number(result.trimTo)]);
    whole.bytes.copy(trimmed.bytes);
    return trimmed;
  }

  private passes(step: Step): boolean {
    switch (step.kind) {
      case 'define':
        return this.set(step.local, step.value);
      case 'checked':
        return this.set(step.local, { ...step, kind: 'binary' });
      case 'convert':
        return this.set(step.local, { kind: 'leaf', leaf: step.operand });
      case 'check':
        return !step.refuseIf.some((each) => this.holds(each));
      case 'allocate': {
        const { array, element, length, shape, shapeOf } = step;
        const like = shapeOf && !shape ? this.get(shapeOf).shape : undefined;
        const axes = like ?? (shape ?? [length]).map((each) => this.number(each));
        this.named.set(array, zeros(element.name as PrimitiveType, axes));
        return true;
      }
      case 'disjoint':
      case 'call':
        return true;
    }
  }

  private set(local: string, value: Value): boolean {
    const found = evaluate(value, (each) => this.operand(each));
    if (found !== undefined) this.locals.set(local, found);
    return found !== undefined;
  }

  private holds(comparison: Comparison<Operand>): boolean {
    return holds(comparison, (each) => this.operand(each)) !== false;
  }

  private number(value: Value): number {
    return Number(evaluate(value, (each) => this.operand(each)));
  }

  private operand(operand: Operand): bigint | undefined {
    switch (operand.kind) {
      case 'local':
        return this.locals.get(operand.name);
      case 'input':
        return BigInt(read(this.get(operand.name), 0));
      case 'element':
        return BigInt(read(this.get(operand.array), 0));
      case 'returned':
        return BigInt(read(this.returned, 0));
      case 'length': {
        const [array, measure] = [this.get(operand.array), operand.measure];
        if (operand.stride) return this.lineOf(operand.array);
        if (measure === 'rank') return BigInt(array.shape.length);
        return BigInt(typeof measure === 'number' ? (array.shape[measure] ?? -1) : lengthOf(array));
      }
    }
  }

  private lineOf(array: string): bigint {
    const [, ...line] = this.get(array).shape;
    return BigInt(line.reduce((all, axis) => all * axis, 1));
  }

  private get(name: string): Numbers {
    const found = this.named.get(name);
    if (!found) throw new Error(`${this.plan.name} has no argument ${name}`);
    return found;
  }
}
