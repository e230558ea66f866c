import type { Facts } from '../algebra/facts';
import {
  add,
  atomsOf,
  fromAtom,
  substitute,
  ZERO,
  type Atom,
  type Polynomial,
} from '../algebra/polynomial';
import { provesAtMost } from '../algebra/prove';

/** Elements of an out that have certainly been written: none if `to` is not above `from`. */
export interface Stretch {
  readonly param: string;
  readonly from: Polynomial;
  readonly to: Polynomial;
}

/** How many stretches of one array are remembered. */
const KEPT = 16;

export function withStretch(
  facts: Facts,
  written: readonly Stretch[],
  added: Stretch,
): readonly Stretch[] {
  const own = written.filter(({ param }) => param === added.param);
  for (const old of own) {
    const joined = extend(facts, old, added) ?? extend(facts, added, old);
    if (joined)
      return withStretch(
        facts,
        written.filter((each) => each !== old),
        joined,
      );
  }
  return own.length < KEPT ? [...written, added] : written;
}

export function covers(facts: Facts, written: readonly Stretch[], wanted: Stretch): boolean {
  return (
    provesAtMost(facts, wanted.to, wanted.from) ||
    written.some(
      ({ param, from, to }) =>
        param === wanted.param &&
        provesAtMost(facts, from, wanted.from) &&
        provesAtMost(facts, wanted.to, to),
    )
  );
}

/** What a loop writes in all, if each pass writes up to where the next one starts. */
export function overPasses(facts: Facts, each: Stretch, pass: Atom, passes: Polynomial): Stretch[] {
  const steady = atomsOf(each.from).every(
    ({ key, level }) => level < pass.level || key === pass.key,
  );
  const at = (count: Polynomial): Polynomial => substitute(each.from, pass, count);
  if (!steady || !provesAtMost(facts, at(add(fromAtom(pass), 1n)), each.to)) return [];
  return [{ param: each.param, from: at(ZERO), to: at(passes) }];
}

/** One stretch for two, if the second starts within the first and does not end before it. */
function extend(facts: Facts, first: Stretch, second: Stretch): Stretch | undefined {
  const joins =
    provesAtMost(facts, second.from, first.to) &&
    provesAtMost(facts, first.from, second.from) &&
    provesAtMost(facts, first.to, second.to);
  return joins ? { ...first, to: second.to } : undefined;
}
