// Z3 checks each claim that the prover accepts of generated kernels, as one about unbounded integers.
// EA_TEST_SEED gives other kernels, and EA_TEST_KERNELS more of them.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { SEED } from '../../model/testing';
import { diceFor } from '../../pipeline/testing/dice';
import { proofOf } from '../../pipeline/testing/judge';
import { HELPERS, ordinaryKernel } from '../../pipeline/testing/ordinary';
import { TYPED_HELPERS, typedKernel } from '../../pipeline/testing/typed';
import { wildKernel } from '../../pipeline/testing/wild';
import { inScratch } from '../../toolchain/system/files';
import { managedPython } from '../../toolchain/system/python';
import { run } from '../../toolchain/system/run';
import { unknown } from './atoms';
import { natural } from './claims';
import { noFacts } from './facts';
import { subtract, valueOf } from './polynomial';
import { counterexampleTo } from './testing';

const Z3 = 'z3-solver==5.5.0.0';
/** Z3's own measure of work, which unlike time is the same on every machine. */
const EFFORT = 100_000;

// Every conclusion leaves the algebra by one of these functions, whose answers are noted here.
const accepted = vi.hoisted(() => []);

vi.mock('./prove', async (original) => {
  const real = await original();
  const { subtract } = await import('./polynomial');
  const noted = (facts, holds, ...goals) => {
    if (holds) accepted.push({ facts, goals });
    return holds;
  };
  return {
    ...real,
    proves: (facts, goal) => noted(facts, real.proves(facts, goal), goal),
    provesAtMost: (facts, low, high) =>
      noted(facts, real.provesAtMost(facts, low, high), subtract(high, low)),
    extreme: (facts, kind, a, b) => {
      const found = real.extreme(facts, kind, a, b);
      const other = found === a ? b : found === b && a;
      noted(
        facts,
        other,
        other && (kind === 'min' ? subtract(other, found) : subtract(found, other)),
      );
      return found;
    },
  };
});

vi.mock('./bounds', async (original) => {
  const real = await original();
  const { subtract } = await import('./polynomial');
  const noting = (name, marginsOf) => (facts, value, terms) => {
    const found = real[name](facts, value, terms);
    if (found)
      accepted.push({ facts, goals: marginsOf(subtract(found, value), subtract(value, found)) });
    return found;
  };
  return {
    ...real,
    upperBound: noting('upperBound', (above) => [above]),
    lowerBound: noting('lowerBound', (_, below) => [below]),
    settle: noting('settle', (above, below) => [above, below]),
  };
});

vi.mock('./facts', async (original) => {
  const real = await original();
  const { constant } = await import('./polynomial');
  return {
    ...real,
    assume: (given, ...claims) => {
      const found = real.assume(given, ...claims);
      const facts = { ...given, natural: [...given.natural, ...claims] };
      const drawn = found.natural.filter(
        (fact) => !facts.natural.some(({ key }) => key === fact.key),
      );
      accepted.push({ facts, goals: found.impossible ? [constant(-1n)] : drawn });
      return found;
    },
  };
});

vi.mock('./cases', async (original) => {
  const real = await original();
  return {
    oneHolds: (facts, ways) => {
      const holds = real.oneHolds(facts, ways);
      if (holds) accepted.push({ facts, ways });
      return holds;
    },
  };
});

async function answersTo(queries: string[]): Promise<string[]> {
  const z3 = join(dirname(await managedPython([Z3])), 'z3');
  return inScratch(async (folder) => {
    const script = queries.map((query) => `(push)\n${query}\n(check-sat)\n(pop)`);
    writeFileSync(
      join(folder, 'claims.smt2'),
      [`(set-option :rlimit ${EFFORT})`, ...script].join('\n'),
    );
    const { stdout } = await run(z3, [join(folder, 'claims.smt2')]);
    return stdout.trim().split('\n');
  });
}

it('is contradicted where a claim is false', async () => {
  const byte = unknown(3, true, { min: 0n, max: 255n });
  const goals = [subtract(255n, byte), subtract(254n, byte)];
  const queries = goals.map((goal) => counterexampleTo(noFacts(), [[natural(goal)]]));
  expect(await answersTo(queries)).toEqual(['unsat', 'sat']);
});

it('finds no counterexample to any claim that the prover accepts', async () => {
  const dice = diceFor(SEED);
  const kernelOf = new Map<string, string>();
  for (let index = 0; index < Number(process.env.EA_TEST_KERNELS ?? 30); index++) {
    const kernel = [
      () => `${HELPERS}\n${ordinaryKernel(dice, 'k', dice.int(0, 99))}`,
      () => `${TYPED_HELPERS}\n${typedKernel(dice, 'k')}`,
      () => `${HELPERS}\n${wildKernel(dice, 'k', false, true)}`,
    ][index % 3]();
    proofOf(kernel, index % 3 === 2 ? '1.15.0' : undefined);
    for (const { facts, goals = [], ways } of accepted.splice(0)) {
      // It takes no solver to see that a number is not negative.
      const open = goals.filter((goal) => (valueOf(goal) ?? -1n) < 0n).map(natural);
      if (facts.impossible || (!ways && open.length === 0)) continue;
      kernelOf.set(counterexampleTo(facts, ways ?? [open]), kernel);
    }
  }
  const queries = [...kernelOf.keys()];
  const answers = await answersTo(queries);
  expect(answers).toHaveLength(queries.length);
  const wrong = queries.filter((_, index) => !['unsat', 'unknown'].includes(answers[index]));
  expect(wrong.slice(0, 1).map((query) => `${query}\n${kernelOf.get(query)}`)).toEqual([]);

  const undecided = answers.filter((each) => each === 'unknown').length;
  console.log(`Z3 could not decide ${undecided} of ${queries.length} claims`);
  expect(queries.length).toBeGreaterThan(1000);
  expect(undecided / queries.length).toBeLessThan(0.05);
});
