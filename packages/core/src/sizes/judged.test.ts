// `verify` judges the analysis on generated kernels. EA_TEST_SEED gives other ones.
import { expect, it } from 'vitest';
import { evaluate, holds } from '../model/expression';
import { SEED } from '../model/testing';
import { sweep } from '../verify/sweep';
import { diceFor } from '../pipeline/testing/dice';
import { judge, plansOf, proofOf, prove, trialOf } from '../pipeline/testing/judge';
import { asWriter, HELPERS, ordinaryKernel } from '../pipeline/testing/ordinary';
import { trace } from '../pipeline/testing/trace';
import { wildKernel, without } from '../pipeline/testing/wild';

const OVERRUNS = ['past', 'before', 'crash'];

const subject = (plan, trials) => ({ kind: 'subject', plan, trials });
const swept = (plan) =>
  sweep(
    plan,
    plan.contract.arrays.map(() => 4),
  );
const called = ({ scalars }) => [...scalars].map((each) => each.join(' = ')).join(', ');

it('proves ordinary loops exactly: the size holds, and one element fewer faults', async () => {
  const dice = diceFor(SEED);
  const kernels = Array.from({ length: 56 }, (_, index) =>
    ordinaryKernel(dice, `k${index}`, index),
  );
  const reading = prove([HELPERS, ...kernels].join('\n'));
  const plans = plansOf(reading.module);
  expect(kernels.filter((_, index) => plans[index].contract.arrays[0].origin !== 'proven')).toEqual(
    [],
  );

  const whole = plans.map((plan) => subject(plan, swept(plan)));
  const short = whole.flatMap(({ plan, trials }) => {
    const some = trials.filter(
      ({ scalars, lengths }) =>
        lengths[0] > 0n && [...scalars.values()].every((each) => each >= 0n),
    );
    return [some[0], dice.pick(...some), dice.pick(...some)].map((trial) =>
      subject(plan, [{ ...trial, lengths: [trial.lengths[0] - 1n] }]),
    );
  });
  const subjects = [...whole, ...short];
  const outcomes = await judge(reading, subjects);
  const wrong = subjects.flatMap(({ plan, trials }, index) => {
    const { kind, fault, trial = trials[0] } = outcomes[index];
    if (index < whole.length ? kind === 'passed' : fault === 'past') return [];
    return `${fault ?? 'too large'} when ${called(trial)}:\n${kernels[plans.indexOf(plan)]}`;
  });
  expect(wrong).toEqual([]);
});

it('proves no size that is too small, whatever the body', async () => {
  const dice = diceFor(SEED);
  const kernels = Array.from({ length: 60 }, (_, index) => {
    const kernel = wildKernel(dice, `k${index}`);
    const [{ params }] = prove(`${HELPERS}\n${kernel}`).module.exports;
    return without(
      kernel,
      params.filter(({ size }) => !size?.proven).map(({ name }) => name),
    );
  });
  const reading = prove([HELPERS, ...kernels].join('\n'));
  const plans = plansOf(reading.module).filter(({ unknownSizes }) => unknownSizes.length === 0);
  const sizes = plans.flatMap(({ contract }) => contract.arrays.slice(1).map(({ size }) => size));
  // The test says little unless many of the sizes are hard ones.
  expect(sizes.filter(({ kind }) => kind !== 'integer').length).toBeGreaterThan(20);

  const extremes = [2n ** 31n - 1n, 2n ** 31n - 9n, 2n ** 30n, -(2n ** 31n), 4n - 2n ** 31n];
  const small = [0n, 1n, 2n, 3n, 5n, 7n, 8n, 9n, 16n, 19n, -1n, -9n];
  const subjects = plans.flatMap((plan) => {
    const calls = (ns, ms) => ns.flatMap((n) => ms.flatMap((m) => trialOf(plan, { n, m })));
    // A division by zero ends a run, and so does a loop to 2^31: such calls get runs of their own.
    const far = [...calls(extremes, [1n, 3n]), ...calls([0n, 5n], extremes)];
    const runs = [
      calls(small, small.slice(1)),
      calls(small, [0n]),
      far.length > 0 ? [dice.pick(...far)] : [],
    ];
    return runs.filter(({ length }) => length > 0).map((trials) => subject(plan, trials));
  });
  const outcomes = await judge(reading, subjects, 0.005);
  const wrong = outcomes.flatMap(({ fault, array, trial }, index) =>
    OVERRUNS.includes(fault)
      ? `${fault} ${array?.name} when ${called(trial)}:\n${kernels[Number(subjects[index].plan.name.slice(1))]}`
      : [],
  );
  expect(wrong).toEqual([]);
  expect(outcomes.filter(({ kind }) => kind === 'passed').length).toBeGreaterThan(
    subjects.length / 2,
  );
});

it('proves no size that is too small, whatever the arrays hold, and if they overlap', () => {
  const dice = diceFor(SEED);
  const small = [0n, 1n, 2n, 3n, 5n, 8n, 9n, 19n];
  const hostile = [-1n, -9n, 70n, 10n ** 9n, 2n ** 31n - 1n, -(2n ** 31n)];
  const draw = () => dice.pick(...small, ...small, ...hostile);
  const wrong = new Map<string, string>();
  let judged = 0;
  for (let index = 0; index < Number(process.env.EA_TEST_KERNELS ?? 40); index++) {
    const newer = index % 2 === 1;
    const kernel = wildKernel(dice, 'k', false, newer);
    const { program, proof } = proofOf(`${HELPERS}\n${kernel}`, newer ? '1.15.0' : undefined);
    for (let call = 0; call < 40; call++) {
      const scalars = new Map(['n', 'm'].map((name) => [name, draw()]));
      const valueOf = ({ name }) => scalars.get(name);
      if (!proof.limits.every((each) => holds(each, valueOf))) continue;
      const { spans, ending } = trace(program, 'k', scalars, draw);
      if (ending === 'trapped' && !proof.hazard)
        wrong.set(kernel, `traps when ${called({ scalars })}`);
      for (const [array, { from, to }] of spans) {
        const { kind, elements } = proof.pointers.get(array);
        const size = kind === 'proven' ? evaluate(elements, valueOf) : undefined;
        if (size === undefined) continue;
        judged++;
        if (from < 0n || to > 4n * size)
          wrong.set(kernel, `overruns ${array} when ${called({ scalars })}`);
      }
    }
  }
  expect([...wrong].slice(0, 2).map(([kernel, how]) => `${how}:\n${kernel}`)).toEqual([]);
  expect(judged).toBeGreaterThan(500);
});

it('calls an out filled only if none of its old contents can show', async () => {
  const dice = diceFor(SEED);
  const kernels = Array.from({ length: 168 }, (_, index) =>
    asWriter(dice, ordinaryKernel(dice, `k${index}`, index)),
  );
  const isFilled = (kernel) =>
    prove(`${HELPERS}\n${kernel}`).module.exports[0].params.at(-1).size?.filled;
  const filled = kernels.filter(isFilled);
  expect(filled.length).toBeGreaterThan(5);

  const reading = prove([HELPERS, ...filled].join('\n'));
  const subjects = plansOf(reading.module).map((plan, index) => {
    const { proven } = reading.module.exports[index].params.at(-1).size;
    const fits = ({ scalars, lengths }) =>
      evaluate(proven, ({ name }) => scalars.get(name)) <= lengths[0];
    return subject(plan, swept(plan).filter(fits));
  });
  const outcomes = await judge(
    reading,
    subjects.filter(({ trials }) => trials.length > 0),
  );
  expect(outcomes.filter(({ kind }) => kind !== 'passed')).toEqual([]);
});
