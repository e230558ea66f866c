// Holds what is proven of generated kernels against their twins in a library that trusts no proof.
import { planFor, rangeOf, type Export, type Form } from '@ea/core';
import { compileLibrary, inScratch, runChecked, writeFiles } from '@ea/core/toolchain';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluate, holds, leavesOf } from '../../../packages/core/src/model/expression';
import { formatExpr, formatReference, type Expr } from '../../../packages/core/src/model/module';
import { FAULT_CODES } from '../../../packages/core/src/model/twins';
import { readAndProve } from '../../../packages/core/src/pipeline';
import { diceFor, type Dice } from '../../../packages/core/src/pipeline/testing/dice';
import { prove } from '../../../packages/core/src/pipeline/testing/judge';
import {
  ARRAYS,
  INTEGERS,
  TYPED_HELPERS,
  typedKernel,
} from '../../../packages/core/src/pipeline/testing/typed';
import { follow } from '../../../packages/core/src/plan/testing';
import { hostArchitecture } from '../../../packages/core/src/toolchain/system/host';

/** As many elements as the program has for each array. */
const LONGEST = 1n << 17n;
const CALLS = 24;
const FAR = 10n ** 9n;

type Numbers = Record<string, bigint>;

interface Call {
  readonly kernel: number;
  readonly scalars: Numbers;
  readonly lengths: Numbers;
}

/** What went wrong, each with its kernel, and how many calls ended in each way. */
export interface Judgement {
  readonly wrong: string[];
  readonly counts: Record<string, number>;
}

export async function judgeSeed(
  seed: number,
  kernels: number,
  program: string,
): Promise<Judgement> {
  const dice = diceFor(seed);
  const texts = Array.from({ length: kernels }, (_, index) => typedKernel(dice, `k${index}`));
  const text = [TYPED_HELPERS, ...texts].join('\n');
  const { module } = prove(text);
  const forms = planFor(module, ['guards']).exports.map((each) =>
    each.kind === 'call' ? each.allocating : undefined,
  );
  const calls = module.exports.flatMap((exported, kernel) =>
    Array.from({ length: CALLS }, () => callsOf(dice, exported, kernel)).flat(),
  );
  const endings = await runTwins(text, calls, program);

  const { wrong, counts }: Judgement = { wrong: [], counts: {} };
  calls.forEach((call, index) => {
    const [exported, form] = [module.exports[call.kernel], forms[call.kernel]];
    const ending = endings[index];
    if (!exported || !form || ending === undefined) throw new Error('a call was not made');
    const verdict = ending === 'slow' ? ending : judge(exported, form, call, ending);
    counts[verdict] = (counts[verdict] ?? 0) + 1;
    if (!verdict.startsWith('wrong')) return;
    const shown = Object.entries({ ...call.scalars, ...call.lengths }).map((each) =>
      each.join('='),
    );
    wrong.push(
      `${verdict}, with seed ${seed} and ${shown.join(' ')}:\n${texts[call.kernel] ?? ''}`,
    );
  });
  return { wrong, counts };
}

function valueIn(scalars: Numbers, size: Expr): bigint | undefined {
  return evaluate(size, (leaf) => scalars[formatReference(leaf)]);
}

/** One call whose arrays are just as long as is proven, and one in which one of them is shorter. */
function callsOf({ int, pick }: Dice, { params }: Export, kernel: number): Call[] {
  const wild = int(0, 2);
  const scalars = Object.fromEntries(
    Object.entries(INTEGERS).map(([name, type]) => {
      const { min, max } = rangeOf(type);
      const odd = [-1n, -9n, 127n, 5000n, max, max - 7n, max / 2n + 1n, min, min + 5n];
      const fitting = odd.filter((each) => each >= min && each <= max);
      return [
        name,
        int(0, 5) < wild ? pick(...fitting) : BigInt(pick(0, 1, int(2, 9), int(2, 40))),
      ];
    }),
  );
  const sizes = params.flatMap(({ name, type, size }) => {
    const need = (size?.proven && valueIn(scalars, size.proven)) ?? LONGEST;
    const length = need < 0n ? 0n : need < LONGEST ? need : LONGEST;
    return type.kind === 'pointer' ? [[name, length] as const] : [];
  });
  const lengths = Object.fromEntries(sizes);
  const used = sizes.filter(([, length]) => length > 0n && length < LONGEST);
  const [name, length] = used.length > 0 ? pick(...used) : [];
  const short = name && length ? [{ ...lengths, [name]: length - 1n }] : [];
  return [lengths, ...short].map((each) => ({ kernel, scalars, lengths: each }));
}

function judge(exported: Export, form: Form, call: Call, ending: string): string {
  const { scalars, lengths } = call;
  const [fault = 0, place = 0] = ending.split(' ').map(Number);
  const { refusal, twin } = follow(form, { scalars, lengths });
  if (fault === 0) {
    if (!refusal) return twin ? 'guarded' : 'bare';
    return isAbsurd(exported, scalars) ? 'absurd' : `wrong: valid, but ${refusal.message}`;
  }
  if (refusal) return 'refused';
  if (!twin) return 'wrong: the bare export would crash';

  const { params, limits = [], guard } = exported;
  if (!limits.every((each) => holds(each, (leaf) => scalars[formatReference(leaf)])))
    return 'stopped';
  if (fault !== FAULT_CODES.index)
    return guard?.calls === 'all' ? 'stopped' : 'wrong: a division was taken for safe';

  // The twin of an ordinary library may still trust the proof of one array.
  const array = Object.keys(ARRAYS)[place] ?? '';
  const { proven, worstCase } = params.find(({ name }) => name === array)?.size ?? {};
  if (proven && !worstCase && limits.length === 0) return `wrong: ${array} is trusted, and short`;
  const need = proven && valueIn(scalars, proven);
  const isFalse = need !== undefined && need <= (lengths[array] ?? 0n);
  return isFalse ? `wrong: the size of ${array} is too small` : 'stopped';
}

/** A negative length or dimension, or more than a billion elements, is no valid call. */
function isAbsurd({ params }: Export, scalars: Numbers): boolean {
  const sizes = params.flatMap(({ size }) => (size?.worstCase ? [] : (size?.proven ?? [])));
  const isOdd = (size: Expr): boolean => {
    const values = leavesOf(size).map((leaf) => scalars[formatReference(leaf)] ?? 0n);
    const multiplies = /[a-z)] \* [a-z(]/.test(formatExpr(size));
    const beyond = [...values, valueIn(scalars, size) ?? FAR + 1n].some((each) => each > FAR);
    return beyond || (multiplies && values.some((each) => each < 0n));
  };
  return (scalars.n ?? 0n) < 0n || sizes.some(isOdd);
}

async function runTwins(text: string, calls: readonly Call[], program: string): Promise<string[]> {
  const options = { architecture: hostArchitecture(), guards: 'all' } as const;
  const library = await compileLibrary(readAndProve({ name: 'k.ea', text }, options), {
    optLevel: 0,
  });
  const lines = calls.map(({ kernel, scalars, lengths }, index) => {
    const numbers = [...Object.values(scalars), ...Object.values(lengths)];
    return [kernel, index, ...numbers.map((each) => BigInt.asIntN(64, each))].join(' ');
  });
  return inScratch(async (folder) => {
    writeFiles(folder, [library]);
    writeFileSync(join(folder, 'calls'), lines.join('\n'));
    const args = [join(folder, library.path), join(folder, 'calls')];
    return (await runChecked('call the twins', program, args)).trim().split('\n');
  });
}
