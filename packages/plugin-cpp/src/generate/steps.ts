import {
  cAnyOverlap,
  cCheck,
  cChooseTwin,
  cIf,
  cInteger,
  cLiteral,
  cString,
  cStringPieces,
  printExpression,
  RECORD,
  recordOf,
  type Allocation,
  type Argument,
  type ArrayPair,
  type Code,
  type Comparison,
  type CSpelling,
  type InputCopy,
  type Notation,
  type Operand,
  type Refusal,
  type Step,
  type TwinCall,
  type Value,
} from '@ea/core';
import { packed } from './syntax';

/** What depends on the kind of array that a C++ wrapper takes: spans here, tensors elsewhere. */
export interface Dialect {
  readonly local: (name: string) => string;
  /** An operand in its own integer type. A local and a length must be `std::int64_t`. */
  readonly operand: (operand: Operand) => string;
  /** The function that throws, which takes the parts of the message. */
  readonly refuse: (kind: Refusal['kind']) => string;
  /** A condition: whether two of the caller's arrays share a byte. */
  readonly overlap: (first: string, second: string) => string;
  /** In place of `overlap`, and of the spans of `memory`: the whole condition. */
  readonly overlapOf?: (pair: ArrayPair) => string;
  /** Only a plan with the feature `overlaps` needs it. */
  readonly memory?: Memory;
  /** The function for an operation that may overflow, if it is not the one that GCC has built in. */
  readonly checked?: CSpelling['checked'];
  readonly allocate: (step: Allocation) => Code;
  readonly call: (args: readonly Argument[]) => Code;
  /** In place of `call`, for a step that has a twin. Only a plan with the feature `guards` has one. */
  readonly guardedCall?: (args: readonly Argument[], twin: TwinCall) => Code;
}

/** How the caller's arrays are compared and copied. */
export interface Memory {
  /** The array as a `std::span`, and the function that tells whether two of those share a byte. */
  readonly span: (array: string) => string;
  readonly overlap: string;
  /** Statements after which the array's name stands for a copy, if the condition holds. */
  readonly copyIf: (condition: string, array: string) => Code;
}

/** The parts of a call step, spelled. */
export interface CallSite {
  /** The two functions. */
  readonly kernel: string;
  readonly twin: string;
  readonly args: readonly string[];
  readonly result?: { readonly local: string; readonly type: string };
  /** A free local, for the twin's record. */
  readonly record: string;
  /** The function that throws a fault, and the names that it takes: the wrapper's and the arrays'. */
  readonly raise: string;
  readonly where: string;
  readonly arrays: readonly string[];
}

/** Prints the plan's steps and arithmetic in C++. */
export class Steps {
  private readonly notation: Notation<Operand>;

  constructor(private readonly dialect: Dialect) {
    this.notation = {
      leaf: (operand) => this.widened(operand),
      integer: cInteger,
      // The explicit type also keeps a `max` macro away.
      operator: ({ operator }) =>
        operator === 'min' || operator === 'max'
          ? { call: `std::${operator}<std::int64_t>` }
          : undefined,
    };
  }

  value(value: Value): string {
    return value.kind === 'integer'
      ? cLiteral(value.value, 'i64')
      : printExpression(value, this.notation);
  }

  /** A value that is known not to be negative. */
  size(value: Value): string {
    const text = this.value(value);
    return value.kind === 'integer' ? text : `static_cast<std::size_t>(${text})`;
  }

  step(step: Step): Code {
    const { dialect } = this;
    switch (step.kind) {
      case 'allocate':
        return dialect.allocate(step);
      case 'call':
        return [
          step.copies?.map((each) => this.copy(each)),
          step.twin && dialect.guardedCall
            ? dialect.guardedCall(step.args, step.twin)
            : dialect.call(step.args),
        ];
      default:
        return cCheck(step, {
          local: dialect.local,
          checked: dialect.checked,
          value: (value) => this.value(value),
          comparison: (comparison) => this.comparison(comparison),
          declare: (local, value) =>
            value ? `const std::int64_t ${local} = ${value};` : `std::int64_t ${local} = 0;`,
          convert: (local, operand) =>
            `const auto ${local} = static_cast<std::int64_t>(${dialect.operand(operand)});`,
          overlap: (pair) => this.overlap(pair),
          refuseIf: (condition, refusal) => this.refuse(condition, refusal),
        });
    }
  }

  /** Calls the export, its twin, or whichever of the two the step's conditions choose. */
  call(twin: TwinCall | undefined, site: CallSite): Code {
    const { result, record, args } = site;
    const target = result ? `${twin?.when ? '' : 'const auto '}${result.local} = ` : '';
    const plain = packed(`${target}${site.kernel}(`, args, ');');
    if (!twin) return plain;
    const items = recordOf(twin).map((each) => this.value(each));
    const report = [cString(site.where), `{${site.arrays.map(cString).join(', ')}}`, record];
    const guarded = [
      packed(`std::int64_t ${record}[] = {`, items, '};'),
      packed(`${target}${site.twin}(`, [...args, record], ');'),
      cIf(`${record}[${RECORD.fault}] != 0`, packed(`${site.raise}(`, report, ');')),
    ];
    const declaration = result && `${result.type} ${result.local}{};`;
    return cChooseTwin(twin, (each) => this.comparison(each), { declaration, guarded, plain });
  }

  /** Whether any of the comparisons holds. */
  any(comparisons: readonly Comparison<Operand>[]): string {
    return comparisons.map((each) => this.comparison(each)).join(' || ');
  }

  private overlap({ arrays, lengths, unlessSame }: ArrayPair): string {
    const { memory, overlap, overlapOf } = this.dialect;
    if (overlapOf) return overlapOf({ arrays, lengths, unlessSame });
    if (!memory) return overlap(...arrays);
    const spans = arrays.map(memory.span);
    const parts = spans.map((span, index) => {
      const length = lengths?.[index];
      return length ? `${span}.first(${this.size(length)})` : span;
    });
    const apart = unlessSame ? `${spans.map((span) => `${span}.data()`).join(' != ')} && ` : '';
    return `${apart}${memory.overlap}(${parts.join(', ')})`;
  }

  private copy(copy: InputCopy): Code {
    const condition = cAnyOverlap(copy, (pair) => this.overlap(pair));
    return this.dialect.memory?.copyIf(condition, copy.array);
  }

  private comparison({ left, relation, right }: Comparison<Operand>): string {
    const side = (value: Value): string =>
      value.kind === 'conditional' ? `(${this.value(value)})` : this.value(value);
    return `${side(left)} ${relation} ${side(right)}`;
  }

  private refuse(condition: string, { kind, message }: Refusal): Code {
    const parts = message.flatMap((part) =>
      typeof part === 'string' ? cStringPieces(part) : this.dialect.operand(part),
    );
    const statement = packed(`${this.dialect.refuse(kind)}(`, parts, ');');
    return cIf(condition, statement);
  }

  private widened(operand: Operand): string {
    const text = this.dialect.operand(operand);
    if (!('type' in operand) || operand.type === 'i64') return text;
    return operand.type === 'u64' ? `static_cast<std::int64_t>(${text})` : `std::int64_t{${text}}`;
  }
}
