// How a wrapper takes, measures and compares arrays that may have a stack or a stride.
import {
  commaList,
  indented,
  rowRankOf,
  type ArrayParam,
  type Code,
  type Form,
  type InputCopy,
  type Operand,
  type Step,
  type StridedArray,
  type Value,
} from '@ea/core';
import type { Context } from './context';
import type { FormNames } from './names';
import { string } from './syntax';

export class Layouts {
  private readonly names: FormNames;

  constructor(
    private readonly form: Form,
    private readonly context: Context,
    private readonly value: (value: Value) => string,
    /** Whether this prints the part of the wrapper that has found a stack. */
    private readonly isStacked: boolean,
  ) {
    this.names = context.names.form(form);
  }

  /** Whether its arrays may have gaps, so that their bounds do not show an overlap. */
  get hasGaps(): boolean {
    return this.isStacked || this.form.strided !== undefined;
  }

  /** Whether the array is a buffer whose row cannot be told until the stack is known. */
  followsStack(array: string): boolean {
    return !!this.form.stack?.arrays.some(({ name, rank }) => name === array && rank === undefined);
  }

  /** The helper that converts an argument, and what it takes between the dtype and the subject. */
  conversion({ name, access }: ArrayParam): [helper: string, ...args: string[]] {
    const helper = access === 'read' ? '_read' : '_write';
    if (this.followsStack(name)) return ['_write_after', this.names.stack];
    const rank = this.strided(name) ? 0 : rowRankOf(this.form, name);
    return rank === undefined ? [helper] : [`${helper}_rows`, String(rank)];
  }

  /** Sets the stack, which is empty if the call has none. Only an unusual rank gets to `rankChecks`. */
  findStack(rankChecks: Code): Code {
    const arrays = (this.form.stack?.arrays ?? []).filter(({ rank }) => rank !== undefined);
    const tests = arrays.map(({ name, rank }) =>
      rank === 0 ? `${this.name(name)}.size != 1` : `${this.name(name)}.ndim != ${rank}`,
    );
    const items = arrays.map(({ name, rank }) => `(${string(name)}, ${this.name(name)}, ${rank})`);
    const { stack } = this.names;
    return [
      `${stack}: ${this.context.globals.code('tuple[int, ...]')} = ()`,
      `if ${tests.join(' or ')}:`,
      indented(
        commaList(`${stack} = ${this.use('_stack')}(`, [this.where, ...items], ')'),
        rankChecks,
      ),
    ];
  }

  /** Refuses each written array that lacks the whole stack. */
  checkWritten(): Code {
    const { stack } = this.names;
    const checks = this.form.stack?.arrays
      .filter(({ written }) => written)
      .map(({ name }) => {
        const args = [this.where, stack, string(name), this.name(name), this.depth(name, true)];
        return commaList(`${this.use('_check_whole')}(`, args, ')');
      });
    return checks && checks.length > 0 && [`if ${stack}:`, indented(checks)];
  }

  measure({ array, measure, stride }: Operand & { kind: 'length' }): string {
    const [name, rank] = [this.name(array), rowRankOf(this.form, array)];
    if (stride) return `${this.use('_stride')}(${name}, ${this.strided(array)?.rank ?? 0})`;
    if (measure === 'rank') return `${name}.ndim`;
    if (measure === 'shape') return `${name}.shape`;
    if (measure !== undefined) return `${name}.shape[${measure - (rank ?? 0)}]`;
    if (this.followsStack(array)) return `${this.use('_row_size')}(${name}, ${this.names.stack})`;
    if (rank === undefined) return `${name}.size`;
    if (rank <= 1) return rank === 0 ? '1' : `${name}.shape[-1]`;
    return `${this.use('math')}.prod(${this.rowShape(array)})`;
  }

  rowShape(array: string): string {
    const rank = rowRankOf(this.form, array);
    if (rank === undefined) return `${this.name(array)}.shape`;
    return rank === 0 ? '()' : `${this.name(array)}.shape[-${rank}:]`;
  }

  /** How many of the array's axes are its stack. */
  depth(array: string, isStacked = this.isStacked): string {
    if (!isStacked) return '0';
    const rank = rowRankOf(this.form, array);
    if (rank !== undefined) return `${this.name(array)}.ndim${rank > 0 ? ` - ${rank}` : ''}`;
    const isShared =
      this.form.params.some(({ name }) => name === array) && !this.followsStack(array);
    return isShared ? '0' : `${this.use('len')}(${this.names.stack})`;
  }

  /** The condition on which a `disjoint` step refuses. */
  overlap({ arrays, lengths, unlessSame }: Step & { kind: 'disjoint' }): string {
    const spelled = arrays.map((array, index) => this.start(array, lengths?.[index]));
    return this.test(arrays, unlessSame, spelled);
  }

  copies(copies: readonly InputCopy[] = []): Code {
    return copies.map(({ array, buffers }) => {
      const tests = buffers.map(({ name, unlessSame }) => this.test([array, name], unlessSame));
      return [
        `if ${tests.join(' or ')}:`,
        indented(`${this.name(array)} = ${this.name(array)}.copy()`),
      ];
    });
  }

  /** The condition that two arrays overlap, other than row for row if `unlessSame`. */
  test(
    arrays: readonly string[],
    unlessSame = false,
    spelled = arrays.map((each) => this.name(each)),
  ): string {
    if (!unlessSame) return `${this.use('_shares')}(${spelled.join(', ')})`;
    const args = arrays.map((array, index) => `${spelled[index] ?? ''}, ${this.depth(array)}`);
    return `${this.use('_crosses')}(${args.join(', ')})`;
  }

  /** The call, with a stand-in for each array whose lines do not lie as the kernel is told. */
  withStandIns(call: Code): Code {
    const strided = this.form.strided ?? [];
    return [
      strided.map(({ name, rank, stride, padded }) => {
        const args = [
          this.name(name),
          String(rank),
          this.name(stride),
          ...(padded ? ['padded=True'] : []),
        ];
        return commaList(`${this.passed(name)} = ${this.use('_with_stride')}(`, args, ')');
      }),
      call,
      strided.map(
        ({ name, written }) =>
          written && `${this.use('_copy_back')}(${this.passed(name)}, ${this.name(name)})`,
      ),
    ];
  }

  /** What the kernel gets for an array. */
  passed(array: string): string {
    return this.names.standIns.get(array) ?? this.name(array);
  }

  /** A buffer with no shape may be longer than the result. Any other array counts whole. */
  private start(array: string, length?: Value): string {
    const isBuffer = this.form.params.some(
      (each) => each.name === array && each.kind === 'array' && each.access === 'buffer',
    );
    const isWhole = !isBuffer || this.strided(array) || rowRankOf(this.form, array) !== undefined;
    if (isWhole || !length) return this.name(array);
    const args = [this.name(array), this.isStacked ? this.names.stack : '()', this.value(length)];
    return `${this.use('_row_starts')}(${args.join(', ')})`;
  }

  private strided(array: string): StridedArray | undefined {
    return this.form.strided?.find(({ name }) => name === array);
  }

  private get where(): string {
    return string(this.form.name);
  }

  private name(name: string): string {
    return this.names.scope.of(name);
  }

  private use(name: string): string {
    return this.context.globals.use(name);
  }
}
