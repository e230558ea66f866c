import { evaluate, holds, leavesOf } from '../model/expression';
import { formatReference, type Condition, type Expr, type Reference } from '../model/module';
import { contains, isIntegerType, rangeOf } from '../model/types';
import type { CallPlan } from '../plan/plan';

/** One call: a value for each integer and `bool` parameter, and a length for each array. */
export interface Trial {
  readonly scalars: ReadonlyMap<string, bigint>;
  readonly lengths: readonly bigint[];
}

const upTo = (last: number): bigint[] =>
  Array.from({ length: last + 1 }, (_, each) => BigInt(each));

/** Every small size, so that a failure is found at its smallest, and then some round ones. */
const SIZES = [
  ...upTo(70),
  ...[96n, 128n, 192n, 256n, 1024n].flatMap((at) => [at - 1n, at, at + 1n]),
];
/** For an integer that sizes nothing. It may be a depth or a number of rounds, so these stay low. */
const OTHERS = [...upTo(9), 16n, 17n];

const MOST = { inOrder: 300, atRandom: 300, draws: 20_000 };
/** The bytes in a call's buffers: usually, and if the export's requirements leave no choice. */
const BYTES = { usual: 1n << 19n, utmost: 1n << 26n };

/** Calls that the export's contract allows, smallest first. They are the same on every run. */
export function sweep(plan: CallPlan, elementSizes: readonly number[]): Trial[] {
  const choices = choicesOf(plan);
  const found = new Map<string, { trial: Trial; bytes: bigint }>();
  const consider = (values: readonly bigint[]): void => {
    const scalars = new Map([...choices.keys()].map((name, index) => [name, values[index] ?? 0n]));
    const lengths = lengthsFor(plan, scalars);
    if (!lengths) return;
    const bytes = lengths.reduce(
      (sum, each, index) => sum + each * BigInt(elementSizes[index] ?? 1),
      0n,
    );
    if (bytes <= BYTES.utmost) found.set(values.join(), { trial: { scalars, lengths }, bytes });
  };

  const lists = [...choices.values()];
  const width = Math.floor(MOST.inOrder ** (1 / Math.max(1, lists.length)));
  combinations(lists.map((list) => list.slice(0, width))).forEach(consider);
  const random = generator();
  const draws = Math.min(MOST.draws, 4 * lists.reduce((all, { length }) => all * length, 1));
  for (
    let draw = 0, enough = found.size + MOST.atRandom;
    draw < draws && found.size < enough;
    draw++
  ) {
    // Squaring favours the small values, whose products fit.
    consider(lists.map((list) => list[Math.floor(random() ** 2 * list.length)] ?? 0n));
  }

  const all = [...found.values()].sort((a, b) => Number(weightOf(a.trial) - weightOf(b.trial)));
  const usual = all.filter(({ bytes }) => bytes <= BYTES.usual);
  return (usual.length > 0 ? usual : all.slice(0, 4)).map(({ trial }) => trial);
}

/** The values to try for each scalar that is not a float, lowest first. */
function choicesOf({
  signature,
  contract: { conditions, arrays },
}: CallPlan): Map<string, bigint[]> {
  const sizes = arrays.flatMap(({ size, elements }) => [size ?? [], elements ?? []].flat());
  const allProven = arrays.every(({ proven }) => proven);
  const names = (node: Expr | Condition): string[] => leavesOf(node).map(formatReference);

  return new Map(
    signature.params.flatMap(({ name, type }): [string, bigint[]][] => {
      if (type.kind !== 'primitive') return [];
      if (!isIntegerType(type.name)) return type.name === 'bool' ? [[name, [0n, 1n]]] : [];
      const sizing = sizes.some((size) => names(size).includes(name));
      const related = [...conditions, ...sizes].filter((each) => names(each).includes(name));
      // Around each number that it is compared with or divided by. Those near 2^31 are out of reach.
      const named = related
        .flatMap(numbersIn)
        .filter((each) => each < BYTES.utmost && each > -BYTES.utmost);
      const around = named.flatMap((at) => [at - 1n, at, at + 1n, 2n * at, 3n * at]);
      const own = conditions.filter((each) => names(each).every((other) => other === name));
      const range = rangeOf(type.name);
      const values = [
        ...(sizing ? SIZES : OTHERS),
        ...(sizing || !allProven ? [-1n] : []),
        ...around,
      ];
      const allowed = [...new Set(values)].filter(
        (value) => contains(range, value) && own.every((each) => holds(each, () => value)),
      );
      return [[name, allowed.sort((a, b) => Number(weigh(a) - weigh(b)))]];
    }),
  );
}

function lengthsFor({ contract }: CallPlan, scalars: Trial['scalars']): bigint[] | undefined {
  const valueOf = (leaf: Reference): bigint | undefined => scalars.get(formatReference(leaf));
  if (!contract.conditions.every((each) => holds(each, valueOf))) return undefined;
  const lengths = contract.arrays.flatMap(
    ({ elements }) => (elements && evaluate(elements, valueOf)) ?? [],
  );
  return lengths.length < contract.arrays.length
    ? undefined
    : lengths.map((each) => (each < 0n ? 0n : each));
}

function numbersIn(node: Expr | Condition): bigint[] {
  if ('relation' in node || node.kind === 'binary')
    return [node.left, node.right].flatMap(numbersIn);
  if (node.kind === 'conditional')
    return [node.condition, node.then, node.otherwise].flatMap(numbersIn);
  return node.kind === 'integer' ? [node.value] : [];
}

/** A negative value counts as a little larger than its opposite. */
function weigh(value: bigint): bigint {
  return value < 0n ? 1n - 2n * value : 2n * value;
}

function weightOf({ scalars }: Trial): bigint {
  return [...scalars.values()].reduce((sum, value) => sum + weigh(value), 0n);
}

function combinations(lists: readonly (readonly bigint[])[]): bigint[][] {
  return lists.reduce<bigint[][]>(
    (heads, list) => heads.flatMap((head) => list.map((value) => [...head, value])),
    [[]],
  );
}

/** Numbers from 0 up to 1, from a fixed seed. */
function generator(): () => number {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}
