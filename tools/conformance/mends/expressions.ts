// Random expressions of every type, each with its value. None is undefined for the arrays in DATA.
import type { Dice } from '../../../packages/core/src/pipeline/testing/dice';
import {
  bitsOf,
  compare,
  convert,
  INTEGERS,
  isFloat,
  operate,
  SCALARS,
  type Scalar,
  type Value,
} from './reference';

export const LENGTH = 320;

/** The array `a_<type>`, with no 0 and no -1. Floats have few bits, so that an `fma` is exact. */
export const DATA = Object.fromEntries(
  SCALARS.map((type) => {
    const items = Array.from({ length: LENGTH }, (_, index) => {
      const bits = (BigInt(index + 1) * 0x9e3779b97f4a7c15n) % (1n << 64n);
      if (isFloat(type)) return (Number(bits % 4000n) - 1999.5) / 4;
      const value = convert(bits >> BigInt(64 - bitsOf(type)), type);
      return index % 5 === 0 || value === 0n || convert(value, 'i8') === -1n
        ? BigInt(2 + (index % 90))
        : value;
    });
    return [type, items];
  }),
) as Record<Scalar, Value[]>;

export interface Kind {
  readonly element: Scalar;
  /** 1 for a number. */
  readonly lanes: number;
}

export const VECTORS: readonly Kind[] = (
  [
    ['i8', 16],
    ['u8', 16],
    ['u8', 32],
    ['i16', 8],
    ['i16', 16],
    ['i32', 4],
    ['i32', 8],
    ['f32', 4],
    ['f32', 8],
    ['f64', 2],
    ['f64', 4],
  ] as const
).map(([element, lanes]) => ({ element, lanes }));
export const NEWER_VECTORS: readonly Kind[] = (
  [
    ['u16', 8],
    ['u32', 4],
    ['u64', 2],
    ['u64', 4],
  ] as const
).map(([element, lanes]) => ({ element, lanes }));

const hasLiteral = (kind: Kind): boolean => kind.element !== 'f64' && VECTORS.includes(kind);

export const spell = ({ element, lanes }: Kind): string =>
  lanes > 1 ? `${element}x${lanes}` : element;
export const scalar = (element: Scalar): Kind => ({ element, lanes: 1 });

/** The lanes of each variable. */
export type Variables = Map<string, Value[]>;

export interface Expression<Result = Value[]> {
  readonly text: string;
  readonly value: (variables: Variables) => Result;
}

const RELATIONS = ['<', '<=', '>', '>=', '==', '!='];

export class Expressions {
  /** The variables in scope. A counter is an `i32` from 0 to 7. */
  variables: { name: string; kind: Kind; counter?: true }[] = [];
  readonly vectors: readonly Kind[];

  /** With `newer`, it uses what 1.15 adds, and no sum or product of numbers that may overflow. */
  constructor(
    private readonly dice: Dice,
    private readonly newer: boolean,
  ) {
    this.vectors = newer ? [...VECTORS, ...NEWER_VECTORS] : VECTORS;
  }

  /** What a `let` may hold, which says the width of a bare `load` or `splat`. */
  declared(kind: Kind): Expression {
    if (kind.lanes === 1) return this.operand(kind.element, 3);
    const bare = [() => this.load(kind, 'load'), () => this.splat(kind)];
    return this.dice.pick(
      ...bare,
      () => this.of(kind, 2),
      () => this.of(kind, 2),
    )();
  }

  of(kind: Kind, depth: number): Expression {
    return kind.lanes > 1 ? this.vector(kind, depth) : this.number(kind.element, depth);
  }

  /** A literal, which takes its type from what is beside it, or any other number. */
  operand(type: Scalar, depth: number): Expression {
    return this.dice.int(0, 2) === 0 ? this.literal(type) : this.number(type, depth);
  }

  condition(): Expression<boolean> {
    const { dice } = this;
    const type = dice.pick(...SCALARS);
    const relation = dice.pick(...RELATIONS);
    const [left, right] = this.shuffled(this.number(type, 1), this.operand(type, 1));
    return {
      text: `${left.text} ${relation} ${right.text}`,
      value: (variables) => compare(first(left, variables), relation, first(right, variables)),
    };
  }

  private number(type: Scalar, depth: number): Expression {
    const { dice } = this;
    const kind = scalar(type);
    const vectors = this.vectors.filter(({ element }) => element === type);
    const leaves = [() => this.element(type), () => this.variable(kind), () => this.lane(type)];
    if (depth === 0) return dice.pick(...leaves)();
    const inner = (): Expression => this.number(type, depth - 1);
    const other = (): Expression => this.operand(type, depth - 1);
    const divisor = (): Expression => (dice.int(0, 1) ? this.literal(type) : this.element(type));
    const exact = this.newer && !isFloat(type);
    const choices = [
      ...leaves,
      () =>
        binary(
          kind,
          exact ? dice.pick('&', '|', '^') : dice.pick('+', '-', '*'),
          ...this.shuffled(inner(), other()),
        ),
      () => binary(kind, isFloat(type) ? '/' : dice.pick('/', '%'), inner(), divisor()),
      () => call(`same_${type}`, [other()], ([value = []]) => value),
    ];
    if (exact) choices.push(() => binary(kind, '>>', inner(), constant(BigInt(dice.int(0, 7)))));
    if (['i32', 'i64', 'f32', 'f64'].includes(type)) {
      const source = (): Expression =>
        dice.int(0, 3)
          ? this.number(dice.pick(...INTEGERS), depth - 1)
          : this.element(dice.pick('f32', 'f64'));
      const converted = (): Expression =>
        call(`to_${type}`, [source()], ([value = []]) => value.map((each) => convert(each, type)));
      choices.push(converted, converted);
    }
    if (type === 'i32' || isFloat(type))
      choices.push(() => this.extreme(kind, ...this.shuffled(inner(), other())));
    if (isFloat(type))
      choices.push(() =>
        fma(kind, [...this.shuffled(this.element(type), this.literal(type)), divisor()]),
      );
    if (vectors.length > 0) choices.push(() => this.reduction(dice.pick(...vectors), depth - 1));
    return dice.pick(...choices)();
  }

  private vector(kind: Kind, depth: number): Expression {
    const { dice } = this;
    const { element, lanes } = kind;
    const load = (): Expression =>
      this.load(kind, lanes === 4 && dice.int(0, 1) ? 'load' : `load_${spell(kind)}`);
    const leaves = [load, () => this.variable(kind), () => this.listed(kind)];
    if (depth === 0) return dice.pick(...leaves)();
    const inner = (): Expression => this.vector(kind, depth - 1);
    const other = (): Expression =>
      lanes === 4 && hasLiteral(kind) && dice.int(0, 1) ? this.splat(kind) : inner();
    const operators = isFloat(element) ? ['+', '-', '*'] : ['+', '-', '*', '&', '|', '^'];
    const choices = [
      () => binary(kind, dice.pick(...operators), inner(), other()),
      () => binary(kind, '/', inner(), load()),
      () => this.select(kind, inner(), inner(), inner(), other()),
      () => this.shuffle(kind, inner()),
    ];
    const counts = (): Expression => this.listed(kind, () => constant(BigInt(dice.int(0, 7))));
    if (isFloat(element))
      choices.push(
        () => this.extreme(kind, inner(), inner()),
        () => fma(kind, [load(), load(), load()]),
      );
    else if (hasLiteral(kind))
      choices.push(() => binary(kind, dice.pick('<<', '>>'), inner(), counts()));
    return dice.pick(...choices)();
  }

  private literal(type: Scalar): Expression {
    const { dice } = this;
    if (isFloat(type)) return constant(dice.pick(0.5, 2, -1.25, 3, 100));
    const top = 1n << BigInt(bitsOf(type) - (type.startsWith('u') && type !== 'u64' ? 0 : 1));
    return constant(dice.pick(2n, 3n, 100n, top - 3n, top / 3n, type.startsWith('i') ? -7n : 7n));
  }

  private index(): Expression<number> {
    const { dice } = this;
    const counters = this.variables.filter(({ counter }) => counter);
    const start = dice.int(0, 200);
    const choice = dice.int(0, 5);
    if (choice === 0) return { text: `a_u8[${start}]`, value: () => Number(DATA.u8[start]) };
    if (choice > 3 || counters.length === 0) return { text: String(start), value: () => start };
    const { name } = dice.pick(...counters);
    return {
      text: `${name} + ${start}`,
      value: (variables) => Number(variables.get(name)?.[0]) + start,
    };
  }

  private element(type: Scalar): Expression {
    const index = this.index();
    const { value } = slice(scalar(type), index);
    return { text: `a_${type}[${index.text}]`, value };
  }

  private load(kind: Kind, name: string): Expression {
    const index = this.index();
    if (name !== 'load' && NEWER_VECTORS.includes(kind)) {
      const text = `read_${spell(kind)}(a_${kind.element}, to_i32(${index.text}))`;
      return { text, value: slice(kind, index).value };
    }
    return { text: `${name}(a_${kind.element}, ${index.text})`, value: slice(kind, index).value };
  }

  private splat({ element, lanes }: Kind): Expression {
    return call('splat', [this.operand(element, 0)], ([[value = 0] = []]) =>
      Array<Value>(lanes).fill(value),
    );
  }

  private listed(kind: Kind, part = (): Expression => this.operand(kind.element, 0)): Expression {
    if (!hasLiteral(kind)) return this.load(kind, `load_${spell(kind)}`);
    const parts = Array.from({ length: kind.lanes }, (_, lane) =>
      lane < 3 ? part() : constant(isFloat(kind.element) ? 1 : 1n),
    );
    return {
      text: `[${parts.map(({ text }) => text).join(', ')}]${spell(kind)}`,
      value: (variables) => parts.map((each) => first(each, variables)),
    };
  }

  private variable(kind: Kind): Expression {
    const known = this.variables.filter((each) => spell(each.kind) === spell(kind));
    if (known.length === 0) return kind.lanes > 1 ? this.listed(kind) : this.element(kind.element);
    const { name } = this.dice.pick(...known);
    return { text: name, value: (variables) => variables.get(name) ?? [] };
  }

  private lane(type: Scalar): Expression {
    const known = this.variables.filter(({ kind }) => kind.element === type && kind.lanes > 1);
    if (known.length === 0) return this.element(type);
    const { name, kind } = this.dice.pick(...known);
    const lane = this.dice.int(0, kind.lanes - 1);
    return {
      text: `${name}[${lane}]`,
      value: (variables) => variables.get(name)?.slice(lane, lane + 1) ?? [],
    };
  }

  private extreme(kind: Kind, left: Expression, right: Expression): Expression {
    const name = this.dice.pick('min', 'max');
    return {
      text: `${name}(${left.text}, ${right.text})`,
      value: binary(kind, name, left, right).value,
    };
  }

  private reduction(kind: Kind, depth: number): Expression {
    const name = this.dice.pick('add', 'min', 'max');
    return call(`reduce_${name}`, [this.vector(kind, depth)], ([lanes = []]) => [
      lanes.reduce((all, each) => operate(all, name === 'add' ? '+' : name, each, kind.element)),
    ]);
  }

  private select(
    { lanes }: Kind,
    ...parts: [Expression, Expression, Expression, Expression]
  ): Expression {
    const relation = this.dice.pick(...RELATIONS);
    const [left, right, yes, no] = parts.map(({ text }) => text);
    const { value } = call('', parts, ([one = [], other = [], ...values]) =>
      Array.from(
        { length: lanes },
        (_, lane) =>
          values[compare(one[lane] ?? 0, relation, other[lane] ?? 0) ? 0 : 1]?.[lane] ?? 0,
      ),
    );
    return { text: `select(${left} .${relation} ${right}, ${yes}, ${no})`, value };
  }

  private shuffle({ lanes }: Kind, vector: Expression): Expression {
    const order = Array.from({ length: lanes }, () => this.dice.int(0, lanes - 1));
    const { value } = call('', [vector], ([all = []]) => order.map((lane) => all[lane] ?? 0));
    return { text: `shuffle(${vector.text}, [${order.join(', ')}])`, value };
  }

  private shuffled(one: Expression, other: Expression): [Expression, Expression] {
    return this.dice.int(0, 1) ? [one, other] : [other, one];
  }
}

function first(expression: Expression, variables: Variables): Value {
  return expression.value(variables)[0] ?? 0;
}

function constant(value: Value): Expression {
  return {
    text: typeof value === 'bigint' ? String(value) : value.toFixed(2),
    value: () => [value],
  };
}

function slice({ element, lanes }: Kind, index: Expression<number>): Pick<Expression, 'value'> {
  return { value: (variables) => DATA[element].slice(index.value(variables)).slice(0, lanes) };
}

function call(
  name: string,
  args: readonly Expression[],
  result: (values: Value[][]) => Value[],
): Expression {
  return {
    text: `${name}(${args.map(({ text }) => text).join(', ')})`,
    value: (variables) => result(args.map(({ value }) => value(variables))),
  };
}

function binary(
  { element, lanes }: Kind,
  operator: string,
  left: Expression,
  right: Expression,
): Expression {
  const { value } = call('', [left, right], ([one = [], other = []]) =>
    one.map((each, lane) => operate(each, operator, other[lane] ?? 0, element)),
  );
  return { text: `(${left.text} ${lanes > 1 ? '.' : ''}${operator} ${right.text})`, value };
}

function fma({ element }: Kind, args: readonly Expression[]): Expression {
  return call('fma', args, ([one = [], other = [], added = []]) =>
    one.map((each, lane) =>
      convert(Number(each) * Number(other[lane]) + Number(added[lane]), element),
    ),
  );
}
