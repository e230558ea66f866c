// The points at which a gradient is checked.
import { evaluate } from '../../model/expression';
import { formatReference, type Export } from '../../model/module';
import type { PrimitiveType } from '../../model/types';
import type { Subject } from '../subjects';
import type { Trial } from '../sweep';
import { filled, type Numbers } from './numbers';
import type { Values } from './wrapper';

export interface Sample {
  readonly trial: Trial;
  readonly args: Values;
}

const SAMPLES = 18;

/** The elements of a call: usually, and if the export's requirements leave no choice. */
const ELEMENTS = { usual: 600n, utmost: 20_000n };

/** Around zero; where a logarithm, a root or a probability is defined; and past most thresholds. */
const RANGES = [
  [-2, 2],
  [0.3, 0.7],
  [-7, 7],
] as const;

/** Some of the calls that `verify` has made, the smallest first, with random contents. */
export function samplesOf(
  { plan, trials }: Subject,
  source: Export,
  random: () => number,
): Sample[] {
  const sizeOf = ({ lengths }: Trial): bigint => lengths.reduce((sum, each) => sum + each, 0n);
  const full = trials.filter(({ lengths, twin }) => twin !== 'beyond' && !lengths.includes(0n));
  const usual = full.filter((each) => sizeOf(each) <= ELEMENTS.usual);
  const few = full.filter((each) => sizeOf(each) <= ELEMENTS.utmost).slice(0, 1);
  const [pool, count] = usual.length > 0 ? [usual, SAMPLES] : [few, RANGES.length];
  const { arrays } = plan.contract;
  // With no proof and no guard, only zeros are known to be safe as indexes.
  const isSafe = plan.twin !== undefined || arrays.every(({ proven }) => proven);

  return Array.from({ length: count }, (_, index) => index).flatMap((index) => {
    // Squaring favours the small calls, in which rounding hides the least.
    const trial = pool[Math.floor(((index + 1) / count) ** 2 * (pool.length - 1))];
    const range = RANGES[index % RANGES.length];
    if (!trial || !range) return [];
    const args = plan.allocating.params.map((param, at): Numbers => {
      if (param.kind === 'scalar') {
        // Neither 1 nor a default, which would hide a missing factor. They rise, as bounds do.
        const real = 0.3125 + 0.125 * at;
        return filled(param.type, [], () => Number(trial.scalars.get(param.name) ?? real));
      }
      const type = param.element.name as PrimitiveType;
      const length = trial.lengths[arrays.findIndex(({ name }) => name === param.name)];
      const shape = source.params
        .find(({ name }) => name === param.name)
        ?.shape?.map((axis) => evaluate(axis, (leaf) => trial.scalars.get(formatReference(leaf))));
      const axes = (shape ?? [length]).map(Number);
      if (type.startsWith('f')) return randomReals(type, axes, random, range);
      return filled(type, axes, () => (isSafe && index % 2 === 0 ? Math.floor(2 * random()) : 0));
    });
    // A stride is found from the arrays, whose lines are side by side here.
    const isPassed = ([name]: [string, bigint]): boolean =>
      !plan.allocating.strided?.some(({ stride }) => stride === name);
    return { trial: { ...trial, scalars: new Map([...trial.scalars].filter(isPassed)) }, args };
  });
}

/** They lie on a grid, so that a step from one is exact in its type. */
export function randomReals(
  type: PrimitiveType,
  shape: readonly number[],
  random: () => number,
  [low, high]: readonly [number, number] = [-1, 1],
): Numbers {
  const grid = type === 'f16' ? 2 ** -8 : 2 ** -20;
  return filled(type, shape, () => Math.round((low + random() * (high - low)) / grid) * grid);
}
