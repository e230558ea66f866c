// The values that a scalar float may have, so that one which was clamped is converted at no cost.
import { instructionsOf, NAME, type Instruction, type IrFunction } from './module';

export interface Bounds {
  readonly low: number;
  readonly high: number;
  readonly nan: boolean;
}

const ANY: Bounds = { low: -Infinity, high: Infinity, nan: true };
const DEEPEST = 12;
const MOST_STORES = 2;

const ARITHMETIC = new Map<string, (left: number, right: number) => number>([
  ['fadd', (left, right) => left + right],
  ['fsub', (left, right) => left - right],
  ['fmul', (left, right) => left * right],
]);

// None matches an instruction with flags, which may round otherwise or take NaNs to be absent.
const BINARY = /^(float|double) (\S+), (\S+)$/;
const UNARY = /^(?:float|double) (\S+)$/;
const EXTREME = /^\w+ @llvm\.(min|max)num\.f(?:32|64)\(\w+ (\S+), \w+ (\S+)\)$/;
const ACCESS = /^(float|double)(?: (\S+))?, ptr (\S+), align \d+$/;

/** Gives the bounds of a constant, or of a value of the function. */
export function boundsIn(given: IrFunction): (value: string) => Bounds {
  const all = instructionsOf(given);
  const definitions = new Map(all.map((each) => [each.result, each]));
  let variables: ReadonlyMap<string, readonly string[]> | undefined;

  const boundsOf = (value: string, depth: number): Bounds => {
    if (!value.startsWith('%')) return among([constantOf(value)]);
    const { opcode, operands } = definitions.get(value) ?? {};
    if (!opcode || !operands || depth === 0) return ANY;
    const of = (part = '%'): Bounds => boundsOf(part, depth - 1);
    if (opcode === 'load') {
      const stored = (variables ??= variablesOf(all)).get(ACCESS.exec(operands)?.[3] ?? '') ?? [];
      return stored.length > 0 && stored.length <= MOST_STORES ? union(stored.map(of)) : ANY;
    }
    if (opcode === 'fneg') {
      const { low, high, nan } = of(UNARY.exec(operands)?.[1]);
      return { low: -high, high: -low, nan };
    }
    if (opcode === 'call') {
      const [, which, a, b] = EXTREME.exec(operands) ?? [];
      return which ? extreme(which === 'min' ? Math.min : Math.max, of(a), of(b)) : ANY;
    }
    const operate = ARITHMETIC.get(opcode);
    const [, type, left, right] = BINARY.exec(operands) ?? [];
    if (!operate || !type) return ANY;
    const [a, b] = [of(left), of(right)];
    if ([a, b].some(({ low, high, nan }) => nan || !Number.isFinite(high - low))) return ANY;
    // Rounding keeps the order of numbers, so bounds that are rounded as the kernel does still hold.
    const ends = [a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => operate(x, y)));
    return among(type === 'float' ? ends.map(Math.fround) : ends);
  };
  return (value) => boundsOf(value, DEEPEST);
}

/** What is stored in each `alloca` of a float whose address is used for nothing but that, and loads. */
function variablesOf(all: readonly Instruction[]): Map<string, string[]> {
  const types = new Map(
    all.flatMap(({ result = '', opcode, operands }) =>
      opcode === 'alloca' ? [[result, operands.split(',')[0]] as const] : [],
    ),
  );
  const variables = new Map(Array.from(types.keys(), (name): [string, string[]] => [name, []]));
  for (const { opcode, operands } of all) {
    const [, type, value, address = ''] = ACCESS.exec(operands) ?? [];
    if (!type || type !== types.get(address)) {
      for (const [name] of operands.matchAll(new RegExp(`%${NAME}`, 'g'))) variables.delete(name);
    } else if (opcode === 'store' && value) variables.get(address)?.push(value);
  }
  return variables;
}

/** LLVM writes a float in decimals, or as the bits of a `double`. Anything else gives a NaN. */
function constantOf(text: string): number {
  if (!/^0x[\dA-F]+$/.test(text)) return Number(text);
  return new Float64Array(new BigUint64Array([BigInt(text)]).buffer)[0] ?? NaN;
}

/** Where one side is a NaN, `min` and `max` give the other. */
function extreme(pick: (a: number, b: number) => number, a: Bounds, b: Bounds): Bounds {
  const picked = among([pick(a.low, b.low), pick(a.high, b.high)]);
  return { ...union([picked, a.nan ? b : picked, b.nan ? a : picked]), nan: a.nan && b.nan };
}

function among(ends: readonly number[]): Bounds {
  if (ends.some(Number.isNaN)) return ANY;
  return { low: Math.min(...ends), high: Math.max(...ends), nan: false };
}

function union(all: readonly Bounds[]): Bounds {
  const ends = all.flatMap(({ low, high }) => [low, high]);
  return { ...among(ends), nan: all.some(({ nan }) => nan) };
}
