// Random kernels over every scalar type, with structs, `bool`s, long expressions and long loops.
// Most are short, so that much of each is proven. All have the same parameters.
import type { IntegerType } from '../../model/types';
import type { Dice } from './dice';

export const INTEGERS = {
  n: 'i32',
  m: 'i32',
  w: 'i64',
  u: 'u32',
  z: 'u64',
  h: 'i16',
  q: 'u16',
  s: 'i8',
  t: 'u8',
} as const;

const TYPES = [...new Set(Object.values(INTEGERS))];
const OUTPUTS = ['a', 'b', 'c'];

/** In the order of the parameters. */
export const ARRAYS: Readonly<Record<string, string>> = {
  ...Object.fromEntries([...TYPES, 'f32', 'bool'].map((type) => [`of_${type}`, `*${type}`])),
  ...Object.fromEntries(OUTPUTS.map((name) => [name, '*mut i32'])),
  cells: '*mut Cell',
};

export const TYPED_HELPERS = `struct Cell { key: i32, small: u8, on: bool, wide: i64 }
func bump(p: *mut i32, at: i32) { p[at] = p[at] + 1 }
func twice(v: i32) -> i32 { return v + v }
func below(p: *i32, at: i32, end: i32) -> bool { return at < end && p[at] != 0 }
func clamp(v: i32, low: i32, high: i32) -> i32 {
    if v < low { return low }
    return min(v, high)
}`;

interface Variable {
  readonly name: string;
  readonly type: IntegerType;
  readonly mutable?: boolean;
}

interface Scope {
  /** The latest last. */
  readonly variables: readonly Variable[];
  readonly flags: readonly string[];
  readonly depth: number;
}

export function typedKernel(dice: Dice, name: string): string {
  const scalars = Object.entries({ ...INTEGERS, flag: 'bool', x: 'f32', y: 'f64', ...ARRAYS });
  const variables = Object.entries(INTEGERS).map(([each, type]) => ({ name: each, type }));
  const scope = { variables: variables.reverse(), flags: ['flag'], depth: 0 };
  return `export func ${name}(${scalars.map((each) => each.join(': ')).join(', ')}) {
let eight: i32x8 = splat(1)
${new Writer(dice).block(scope, dice.int(1, 4))}
}`;
}

class Writer {
  private made = 0;
  /** Each kernel keeps mostly to one type, so that its variables meet. */
  private readonly usual: IntegerType;

  constructor(private readonly dice: Dice) {
    this.usual = dice.pick<IntegerType>('i32', 'i32', 'i32', 'i64', 'u32', ...TYPES);
  }

  block(outer: Scope, length = this.dice.int(1, 3)): string {
    let scope = outer;
    const lines = Array.from({ length }, () => {
      const [line, after = scope] = this.statement(scope);
      scope = after;
      return line;
    });
    return [...lines, ...(outer.depth < 2 ? [this.access(scope)] : [])].join('\n');
  }

  private statement(scope: Scope): [string, Scope?] {
    const simple = ['local', 'local', 'assignment', 'flag'] as const;
    const nested = ['branch', 'branch', 'counted', 'stepped', 'stepped', 'hopping'] as const;
    const kind = this.dice.pick('access', ...simple, ...(scope.depth < 2 ? nested : []));
    return kind === 'access' ? [this.access(scope)] : this[kind](scope);
  }

  private local(scope: Scope): [string, Scope] {
    const variable = this.fresh(this.type(), true);
    const value = this.dice.pick('0', this.term(scope, variable.type));
    return [`let mut ${variable.name}: ${variable.type} = ${value}`, knowing(scope, variable)];
  }

  private flag(scope: Scope): [string, Scope] {
    const { name } = this.fresh('i32');
    return [`let ${name}: bool = ${this.test(scope)}`, { ...scope, flags: [...scope.flags, name] }];
  }

  private assignment(scope: Scope): [string, Scope?] {
    const { pick, int } = this.dice;
    const mutable = scope.variables.filter((each) => each.mutable);
    if (mutable.length === 0) return this.local(scope);
    const { name, type } = pick(...mutable);
    const other = this.term(scope, type);
    const value = pick(`${name} + ${int(1, 3)}`, `${name} ${pick('+', '-')} ${other}`, other);
    return [`${name} = ${pick(value, value, `${name} / 2`, `(${name} + 1) % ${other}`)}`];
  }

  private branch(scope: Scope): [string] {
    const { pick } = this.dice;
    const inner = (): string =>
      this.choose(
        () => this.inner(scope),
        () => this.assignment(scope)[0],
      );
    const then = this.choose(inner, inner, () => 'return');
    return [`if ${this.test(scope)} { ${then} } ${pick('', `else { ${inner()} }`)}`];
  }

  private counted(scope: Scope): [string] {
    const { pick } = this.dice;
    const counter = this.fresh('i32');
    const end = pick('n', 'n', this.term(scope, 'i32', 1), pick('300', '70000'));
    const range = `${pick('0', '0', '1', this.term(scope, 'i32', 0))}..${end}`;
    const body = this.inner(knowing(scope, counter));
    return [`for ${counter.name} in ${range} step ${pick(1, 1, 3, 8)} { ${body} }`];
  }

  private stepped(scope: Scope): [string, Scope] {
    const { pick, int } = this.dice;
    const counter = this.fresh(this.type());
    const { name, type } = counter;
    const within = knowing(scope, counter);
    const end = this.term(scope, type, int(0, 1));
    const [start, test, sign] = pick(
      ['0', `${name} < ${end}`, '+'],
      ['0', `${name} + ${int(1, 8)} <= ${end}`, '+'],
      ['1', `${name} ${pick('*', '+')} ${this.term(within, type, 0)} < ${end}`, '+'],
      ['0', `${name} != ${end}`, '+'],
      ['0', `${name} < ${end} && ${this.test(within, 0)}`, '+'],
      ['0', `${this.test(within, 0)} && ${name} < ${end}`, '+'],
      [end, `${name} ${pick('>', '>=')} ${int(0, 2)}`, '-'],
    );
    const by = pick('1', '1', '2', '8', this.term(scope, type, 0));
    const advance = `${name} = ${name} ${sign} ${by}`;
    const extra = pick('', '', '', `if ${this.test(within, 0)} { ${advance} }`);
    const body = `${this.inner(within)}\n${extra}\n${advance}`;
    const after = knowing(scope, { ...counter, mutable: true });
    return [`let mut ${name}: ${type} = ${start}\nwhile ${test} { ${body} }`, after];
  }

  /** A loop whose variable jumps about, and is only kept in range by the condition. */
  private hopping(scope: Scope): [string, Scope] {
    const { pick, int } = this.dice;
    const at = this.fresh(this.type());
    const { name, type } = at;
    const within = knowing(scope, at);
    const moved = pick(name, `${name} + ${int(1, 8)}`, `${name} * 2`, this.term(within, type, 1));
    const test = `${name} >= 0 && ${moved} ${pick('<', '<=')} ${this.term(scope, type, 0)}`;
    const next = pick(this.term(within, type), this.long(within, type));
    const body = `${pick(...OUTPUTS)}[${name}] = 1\n${name} = ${next}`;
    return [`let mut ${name}: ${type} = 0\nwhile ${test} { ${body} }`, within];
  }

  private access(scope: Scope): string {
    const { pick } = this.dice;
    const array = pick(...OUTPUTS);
    const index = (): string => this.term(scope, this.type());
    const at = (): string => this.term(scope, 'i32');
    return this.choose(
      () => `${array}[${index()}] = 1`,
      () => `${array}[${index()}] = ${this.term(scope, 'i32', 1)}`,
      () => `${array}[${this.term(scope, this.type(), 0)}] = 0`,
      () => `cells[${index()}].${pick('key = -1', 'small = 200', 'on = true', 'wide = w')}`,
      () => `bump(${array}, ${at()})`,
      () =>
        pick(`store(${array}, ${at()}, eight)`, `store_masked(${array}, ${at()}, eight, ${at()})`),
    );
  }

  private test(scope: Scope, depth = 1): string {
    const { pick, int } = this.dice;
    const plain = (): string => {
      const type = this.type();
      const right = pick(this.term(scope, type, 0), `${int(0, 9)}`);
      return `${this.term(scope, type, int(0, 1))} ${pick('<', '<=', '>', '>=', '==', '!=')} ${right}`;
    };
    const at = (): string => this.place(scope);
    const other = (): string =>
      pick(
        ...scope.flags,
        `of_bool[${at()}]`,
        `cells[${at()}].on`,
        'x > 0.5',
        `below(of_i32, ${at()}, m)`,
      );
    const joined = (): string =>
      `${pick('', '!')}(${this.test(scope, 0)} ${pick('&&', '||')} ${this.test(scope, 0)})`;
    return this.choose(plain, plain, plain, other, ...(depth > 0 ? [joined] : []));
  }

  private term(scope: Scope, type: IntegerType, depth = this.dice.int(0, 2)): string {
    const { pick, int } = this.dice;
    if (depth === 0) return this.recent(scope, type);
    const part = (): string => this.term(scope, type, int(0, depth - 1));
    const number = (): string => pick(`${int(1, 9)}`, `${int(1, 9)}`, '100');
    const converted = (): string => {
      const from = (): string => this.term(scope, pick(...TYPES), depth - 1);
      return `to_${type}(${pick(from(), from(), from(), 'x', 'y')})`;
    };
    const ofI32 = [
      () => `${pick('min', 'max')}(${part()}, ${pick(part(), number())})`,
      () => pick(`clamp(${part()}, 0, n)`, `twice(${part()})`, `cells[${this.place(scope)}].key`),
    ];
    return this.choose(
      () => `(${part()} ${pick('+', '+', '-', '*')} ${number()})`,
      () => `(${part()} ${pick('+', '+', '-', '*')} ${number()})`,
      () => `(${part()} ${pick('+', '-', '*')} ${part()})`,
      () => `(${part()} ${pick('/', '%')} ${pick('2', '8', '3', part())})`,
      () => (int(0, 19) === 0 ? this.long(scope, type) : `of_${type}[${this.place(scope)}]`),
      ...(type === 'i32' || type === 'i64' ? [converted] : []),
      ...(type === 'i32' ? ofI32 : []),
    );
  }

  /** About as long as the prover follows, so that it gives up at any of its operators. */
  private long(scope: Scope, type: IntegerType): string {
    const { int, pick } = this.dice;
    const load = (index: number): string => `of_${type}[${index}]`;
    const sum = `(${[0, 1, 2].map(load).join(' + ')} + ${this.recent(scope, type)})`;
    const power = Array<string>(int(0, 2)).fill(`${sum} * `).join('');
    const rest = Array.from(
      { length: int(0, 60) },
      (_, index) => ` ${pick('+', '+', '-')} ${load(index)}`,
    );
    return `(${power}${sum}${rest.join('')})`;
  }

  /** An index that is likely to be proven. */
  private place(scope: Scope): string {
    return this.dice.pick('0', '1', '2', this.recent(scope, 'i32'));
  }

  private recent({ variables }: Scope, type: IntegerType): string {
    const { int } = this.dice;
    const own = variables.filter((each) => each.type === type);
    return own[Math.max(int(0, own.length - 1), int(0, own.length - 1))]?.name ?? '0';
  }

  private inner(scope: Scope): string {
    return this.block({ ...scope, depth: scope.depth + 1 }, this.dice.int(0, 2) + scope.depth);
  }

  private type(): IntegerType {
    return this.dice.pick(this.usual, this.usual, this.usual, 'i32', this.dice.pick(...TYPES));
  }

  private fresh(type: IntegerType, mutable = false): Variable {
    return { name: `v${this.made++}`, type, mutable };
  }

  private choose(...options: (() => string)[]): string {
    return this.dice.pick(...options)();
  }
}

function knowing(scope: Scope, variable: Variable): Scope {
  return { ...scope, variables: [...scope.variables, variable] };
}
