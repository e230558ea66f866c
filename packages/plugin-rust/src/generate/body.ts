import {
  numbersIn,
  type Allocation,
  type ArrayResult,
  type CallPlan,
  type Code,
  type ElementType,
  type Form,
  type Refusal,
  type Result,
  type Step,
} from '@ea/core';
import { printCall } from './call';
import { variantOf } from './faults';
import { block, call } from './syntax';
import type { Context } from './types';
import type { Values } from './values';

const CHECKED = { '+': 'checked_add', '-': 'checked_sub', '*': 'checked_mul' } as const;

/** The statements of a `try_` form: one for each step of its form, and then its results. */
export class Body {
  private readonly allocations: readonly Allocation[];

  constructor(
    private readonly exported: CallPlan,
    private readonly form: Form,
    private readonly values: Values,
    private readonly context: Context,
  ) {
    this.allocations = form.steps.filter((step) => step.kind === 'allocate');
  }

  print(): Code {
    const { steps, results } = this.form;
    const arrays = results.filter((result) => result.kind === 'array');
    const statements = [
      steps.map((step) => this.step(step)),
      arrays.map((each) => this.trim(each)),
    ];
    const items = results.map((result) => this.result(result));
    return [statements, items.length === 1 ? call('Ok(', items, ')') : call('Ok((', items, '))')];
  }

  private step(step: Step): Code {
    const { values } = this;
    switch (step.kind) {
      case 'define':
        return `let ${values.scope.of(step.local)} = ${values.value(step.value)};`;
      case 'checked': {
        const operands = `${values.value(step.left)}, ${values.value(step.right)}`;
        const attempt = `i64::${CHECKED[step.operator]}(${operands})`;
        return this.letElse(`Some(${values.scope.of(step.local)})`, attempt, step.refusal);
      }
      case 'convert': {
        const attempt = `i64::try_from(${values.operand(step.operand)})`;
        return this.letElse(`Ok(${values.scope.of(step.local)})`, attempt, step.refusal);
      }
      case 'check': {
        const fails = step.refuseIf.map((each) => values.comparison(each)).join(' || ');
        return block(`if ${fails}`, this.refuse(step.refusal));
      }
      case 'disjoint':
        // A written array is a `&mut`, so the borrow checker has seen to it.
        return undefined;
      case 'allocate':
        return [
          `let mut ${values.scope.of(step.array)} = ${this.allocation(step)};`,
          this.zeroing(step),
        ];
      case 'call':
        return this.call(step);
    }
  }

  private letElse(pattern: string, attempt: string, refusal: Refusal): Code {
    return block(`let ${pattern} = ${attempt} else`, this.refuse(refusal), ';');
  }

  private refuse(refusal: Refusal): Code {
    const kind = `${this.context.names.errorKind}::${variantOf(refusal.kind)}`;
    return call(`return Err(${kind}.error(format_args!(`, this.values.message(refusal), ')));');
  }

  private allocation(step: Allocation): string {
    const { names } = this.context;
    const type = names.element(step.element);
    const length = this.values.asUsize(step.length);
    if (isLeftToKernel(step)) return `${names.vec}::<${type}>::with_capacity(${length})`;
    const zero = step.element.kind === 'struct' ? `${type}::default()` : zeroOf(type);
    return `${step.scratch ? '' : 'vec!'}[${zero}; ${length}]`;
  }

  private zeroing({ array, element, length, zeroedIf }: Allocation): Code {
    const { values } = this;
    const args = [values.asUsize(length), zeroOf(this.context.names.element(element))];
    return (
      zeroedIf &&
      block(
        `if ${values.comparison(zeroedIf)}`,
        call(`${values.scope.of(array)}.resize(`, args, ');'),
      )
    );
  }

  private call(step: Step & { kind: 'call' }): Code {
    const { exported, form, values } = this;
    const filled = this.allocations
      .filter(isLeftToKernel)
      .map(({ array, length }) => [
        '// SAFETY: The kernel is proven to write every element.',
        `unsafe { ${values.scope.of(array)}.set_len(${values.asUsize(length)}) };`,
      ]);
    const site = { exported, form, values, settle: this.settleParams() };
    return [
      printCall(step, site, this.context),
      filled,
      this.allocations.map(({ array, element }) =>
        this.settle(`&mut ${values.scope.of(array)}`, element),
      ),
    ];
  }

  private settleParams(): Code[] {
    return this.form.params.flatMap((param) =>
      param.kind === 'array' && param.access !== 'read'
        ? this.settle(this.values.scope.of(param.name), param.element)
        : [],
    );
  }

  /** Makes what the kernel wrote into values that Rust may read. */
  private settle(slice: string, element: ElementType): Code[] {
    const offsets = numbersIn(element, this.context.plan).flatMap(({ type, offset }) =>
      type === 'bool' ? offset : [],
    );
    if (offsets.length === 0) return [];
    return [
      '// SAFETY: Each element has a `bool` at these offsets.',
      `unsafe { ${this.context.helper('settle_bools')}(${slice}, &[${offsets.join(', ')}]) };`,
    ];
  }

  private trim({ name, trimTo }: ArrayResult): Code {
    if (!trimTo || !this.isAllocated(name)) return undefined;
    return `${this.values.scope.of(name)}.truncate(${this.values.asUsize(trimTo)});`;
  }

  private result(result: Result): string {
    if (result.kind === 'returned') return this.values.returned;
    const name = this.values.scope.of(result.name);
    if (result.scalar) return `${name}[0]`;
    return result.trimTo && !this.isAllocated(result.name)
      ? `&mut ${name}[..${this.values.asUsize(result.trimTo)}]`
      : name;
  }

  private isAllocated(name: string): boolean {
    return this.allocations.some(({ array }) => array === name);
  }
}

function zeroOf(type: string): string {
  return type === 'bool' ? 'false' : `0_${type}`;
}

/** Whether an out starts uninitialised. */
function isLeftToKernel({ zeroed, scratch }: Allocation): boolean {
  return !zeroed && !scratch;
}
