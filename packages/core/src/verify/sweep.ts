import { evaluate, holds, leavesOf, operate } from '../model/expression';
import {
  formatCondition,
  formatReference,
  type Condition,
  type Expr,
  type Reference,
} from '../model/module';
import { contains, isIntegerType, rangeOf } from '../model/types';
import type { ArrayTerms, CallPlan } from '../plan/plan';

/** One call: a value for each integer and `bool` parameter, and a length for each array. */
export interface Trial {
  readonly scalars: ReadonlyMap<string, bigint>;
  readonly lengths: readonly bigint[];
  /** Present if it goes to the twin. Beyond the limits, nothing that is proven holds. */
  readonly twin?: 'within' | 'beyond';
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

/** For an array that only a guard keeps the kernel within. Long ones let a call run to its end. */
const GUARDED_LENGTHS = [1024n, 0n, 300n, 1n, 16n, 4096n, 7n, 70n];

/** A limit's number beyond this is not tried. */
const FAR = 1024n;

const MOST = { inOrder: 300, atRandom: 300, draws: 20_000 };
/** The bytes in a call's buffers: usually, and if the export's requirements leave no choice. */
const BYTES = { usual: 1n << 19n, utmost: 1n << 26n };

/**
 * Calls that the export's contract allows, smallest first. They are the same on every run. `limits`
 * are the conditions that come from its proof, and not from its author.
 */
export function sweep(
  plan: CallPlan,
  elementSizes: readonly number[],
  limits: readonly Condition[] = plan.contract.limits ?? [],
): Trial[] {
  const choices = choicesOf(plan, new Set(limits.filter(isFarCeiling).map(formatCondition)));
  const found = new Map<string, { trial: Trial; bytes: bigint }>();
  const vary = generator();
  const consider = (values: readonly bigint[]): void => {
    const scalars = new Map([...choices.keys()].map((name, index) => [name, values[index] ?? 0n]));
    for (const trial of trialsWith(plan, scalars, vary)) {
      const bytes = trial.lengths.reduce(
        (sum, each, index) => sum + each * BigInt(elementSizes[index] ?? 1),
        0n,
      );
      const key = [...values, ...trial.lengths, trial.twin].join();
      if (bytes <= BYTES.utmost) found.set(key, { trial, bytes });
    }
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

/**
 * Whether a limit only says where an index would wrap. Its number is no size that the kernel is
 * meant for, and a loop over so many would run out of time.
 */
function isFarCeiling(limit: Condition): boolean {
  const isFar = numbersIn(limit).some((each) => each > FAR || each < -FAR);
  return isFar && holds(limit, () => 1n) === true;
}

/** The values to try for each scalar that is not a float, lowest first. */
function choicesOf(
  { signature, twin, contract: { conditions, limits = [], arrays } }: CallPlan,
  ceilings: ReadonlySet<string>,
): Map<string, bigint[]> {
  const telling = [...conditions, ...limits].filter((each) => !ceilings.has(formatCondition(each)));
  const sizes = arrays.flatMap(({ size, elements }) => [size ?? [], elements ?? []].flat());
  const allProven = !twin && arrays.every(({ proven }) => proven);
  const names = (node: Expr | Condition): string[] => leavesOf(node).map(formatReference);

  return new Map(
    signature.params.flatMap(({ name, type }): [string, bigint[]][] => {
      if (type.kind !== 'primitive') return [];
      if (!isIntegerType(type.name)) return type.name === 'bool' ? [[name, [0n, 1n]]] : [];
      const sizing = sizes.some((size) => names(size).includes(name));
      const related = [...telling, ...sizes].filter((each) => names(each).includes(name));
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

/** The calls that a wrapper would make with these scalars: of the export, its twin, or each. */
function trialsWith(plan: CallPlan, scalars: Trial['scalars'], random: () => number): Trial[] {
  const { conditions, limits = [], arrays } = plan.contract;
  const valueOf = (leaf: Reference): bigint | undefined => scalars.get(formatReference(leaf));
  if (!conditions.every((each) => holds(each, valueOf))) return [];
  const count = (size: Expr | undefined): bigint | undefined => {
    const value = size && evaluate(size, valueOf);
    return value !== undefined && value < 0n ? 0n : value;
  };
  const pick = (lengths: readonly bigint[]): bigint =>
    lengths[Math.floor(random() * lengths.length)] ?? 0n;
  const trial = (
    lengthOf: (array: ArrayTerms) => bigint | undefined,
    twin?: Trial['twin'],
  ): Trial[] => {
    const lengths = arrays.flatMap((array) => lengthOf(array) ?? []);
    return lengths.length < arrays.length ? [] : [{ scalars, lengths, ...(twin && { twin }) }];
  };
  const enough = ({ elements, need }: ArrayTerms): bigint | undefined => {
    const [has, needs] = [count(elements), count(need)];
    return has === undefined || needs === undefined ? undefined : operate('max', has, needs);
  };

  const within = limits.every((each) => holds(each, valueOf));
  const plain = trial((array) => (array.worstCase ? enough(array) : count(array.elements)));
  if (!plan.twin) return plain;
  const guarded = trial(
    (array) => {
      if (within && array.proven && !array.worstCase) return enough(array);
      const given = count(array.elements);
      return given === undefined ? pick(GUARDED_LENGTHS) : pick([given, given, given, given / 2n]);
    },
    within ? 'within' : 'beyond',
  );
  return within && !plan.twin.always ? [...plain, ...guarded] : guarded;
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
export function generator(): () => number {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}
