// Runs a wild kernel on endless arrays, to see which bytes it touches. It needs no compiler, so it
// can try many more calls, hostile data, and the operators of versions that are not installed.
import type { Program } from '../../body/program';
import type { Statement, Term, TermOf } from '../../body/syntax';
import { shapeOf } from '../../body/vectors';

interface Pointer {
  readonly array: string;
  readonly bytes: bigint;
}

type Datum = bigint | bigint[] | Pointer;
type Frame = Map<object, Datum>;

export interface Trace {
  /** For each array that was touched, its first byte and the one after its last. */
  readonly spans: Map<string, { from: bigint; to: bigint }>;
  ending: 'returned' | 'trapped' | 'slow';
}

const STEPS = 2000;
const STOP = new Error('the call is over');

const OPERATORS: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  min: (a, b) => (a < b ? a : b),
  max: (a, b) => (a > b ? a : b),
};

/** All arrays start at the same address, so a write to one shows in the others. */
export function trace(
  program: Program,
  name: string,
  scalars: ReadonlyMap<string, bigint>,
  draw: () => bigint,
): Trace {
  const found: Trace = { spans: new Map(), ending: 'returned' };
  const memory = new Map<bigint, bigint>();
  let steps = 0;
  const stop = (ending: Trace['ending']): never => {
    found.ending = ending;
    throw STOP;
  };

  const touch = ({ array, bytes }: Pointer, index: bigint, value?: bigint): bigint => {
    const [from, to] = [index * bytes, (index + 1n) * bytes];
    const span = found.spans.get(array) ?? { from, to };
    found.spans.set(array, {
      from: from < span.from ? from : span.from,
      to: to > span.to ? to : span.to,
    });
    const word = value ?? memory.get(from >> 2n) ?? draw();
    memory.set(from >> 2n, word);
    return bytes === 1n ? BigInt.asUintN(8, word >> (8n * (from & 3n))) : word;
  };
  const operate = (operator: string, a: Datum, b: Datum, { type }: Term): Datum => {
    if (Array.isArray(a)) {
      return a.map((lane, at) =>
        BigInt.asIntN(32, scalar(operator, lane, (b as bigint[])[at] ?? 0n)),
      );
    }
    const bits = type?.kind === 'primitive' && type.name === 'i64' ? 64 : 32;
    return BigInt.asIntN(bits, scalar(operator, a as bigint, b as bigint));
  };
  const scalar = (operator: string, a: bigint, b: bigint): bigint => {
    const apply = OPERATORS[operator];
    if (!apply) throw new Error(`${operator} is not traced`);
    const traps = b === 0n || (b === -1n && a === -(2n ** 31n));
    return traps && '/%'.includes(operator) ? stop('trapped') : BigInt(apply(a, b));
  };

  const intrinsic = (term: TermOf<'call'>, args: Datum[]): Datum => {
    const [first = 0n, second = 0n, stored, count] = args;
    const pointer = first as Pointer;
    const lanes = Array.from({ length: shapeOf(term.type)?.lanes ?? 0 }, (_, at) => BigInt(at));
    switch (term.intrinsic) {
      case 'splat':
        return lanes.map(() => first as bigint);
      case 'load':
        return lanes.map((at) => touch(pointer, (second as bigint) + at));
      case 'gather':
        return (second as bigint[]).map((at) => touch(pointer, at));
      case 'store': {
        const on = typeof count === 'bigint' && count >= 0n ? Number(count) : undefined;
        return (stored as bigint[])
          .slice(0, on)
          .map((lane, at) => touch(pointer, (second as bigint) + BigInt(at), lane));
      }
      case 'extreme':
        return operate(term.name, first, second, term);
      case 'conversion':
        return operate('+', first, 0n, term);
      case 'cast':
        return { ...pointer, bytes: 1n };
      default:
        throw new Error(`${term.name} is not traced`);
    }
  };
  const evaluate = (frame: Frame, term: Term): Datum => {
    switch (term.kind) {
      case 'integer':
        return term.value;
      case 'variable':
        return frame.get(term.slot) ?? 0n;
      case 'not':
        return BigInt(!evaluate(frame, term.operand));
      case 'negate':
        return operate('-', 0n, evaluate(frame, term.operand), term);
      case 'index':
        return touch(
          evaluate(frame, term.object) as Pointer,
          evaluate(frame, term.index) as bigint,
        );
      case 'binary': {
        const left = evaluate(frame, term.left);
        if (term.operator === '&&') return left && evaluate(frame, term.right);
        if (term.operator === '||') return left || evaluate(frame, term.right);
        return operate(term.operator.replace('.', ''), left, evaluate(frame, term.right), term);
      }
      case 'call': {
        const args = term.args.map((arg) => evaluate(frame, arg));
        return term.intrinsic ? intrinsic(term, args) : call(term.name, args);
      }
      default:
        throw new Error(`a ${term.kind} is not traced`);
    }
  };
  /** Gives a value if the statements return. */
  const run = (frame: Frame, statements: readonly Statement[]): Datum | undefined => {
    for (const each of statements) {
      if (++steps > STEPS) stop('slow');
      let result: Datum | undefined;
      if (each.kind === 'return') result = each.value ? evaluate(frame, each.value) : 0n;
      else if (each.kind === 'if')
        result = run(frame, evaluate(frame, each.condition) ? each.then : each.otherwise);
      else if (each.kind === 'while') {
        while (result === undefined && evaluate(frame, each.condition))
          result = run(frame, each.body);
      } else if (each.kind === 'store') {
        const { object, index } = each.target as TermOf<'index'>;
        touch(
          evaluate(frame, object) as Pointer,
          evaluate(frame, index) as bigint,
          evaluate(frame, each.value) as bigint,
        );
      } else frame.set('slot' in each ? each.slot : each, evaluate(frame, each.value));
      if (result !== undefined) return result;
    }
    return undefined;
  };
  const call = (callee: string, args: readonly Datum[]): Datum => {
    const { params = [], statements = [] } = program.body(callee) ?? {};
    return run(new Map(params.map((slot, at) => [slot, args[at] ?? 0n])), statements) ?? 0n;
  };

  const params = program.body(name)?.params ?? [];
  try {
    call(
      name,
      params.map((each) => scalars.get(each.name) ?? { array: each.name, bytes: 4n }),
    );
  } catch (error) {
    if (error !== STOP) throw error;
  }
  return found;
}
