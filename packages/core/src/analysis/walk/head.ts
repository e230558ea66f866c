// A loop's condition, read for any number of passes. There `i + 8` cannot be proven to fit its type,
// as nothing bounds `i` yet. So the head assumes it, and that very inequality is then proven of the
// first values, and of those that a pass leaves.
import type { Loop } from '../../body/syntax';
import { replaced, unknown } from '../algebra/atoms';
import { fromAtom, topAtom, type Atom, type Polynomial } from '../algebra/polynomial';
import { evaluate } from './evaluate';
import { truthOf, type Truth } from './values';
import { append, type Entry, type Obligation, type State, type Walk } from './walk';
import { ensure } from './wrapping';

export interface Head {
  readonly state: State;
  /** How many passes have been made. */
  readonly pass: Atom;
  readonly truth: Truth;
  readonly assumed: readonly Obligation[];
}

/** The accesses of the condition are left to `arrive`, where more is known. */
export function readHead(walk: Walk, state: State, loop: Loop, pass: Atom): Head {
  const logged = walk.log.length;
  const assumed = (walk.assumed = []);
  const truth = truthOf(evaluate(walk, state, loop.condition));
  walk.assumed = undefined;
  const isRestedOn = (entry: Entry): boolean => entry.kind === 'limit' && !entry.limit.param;
  append(walk, walk.log.splice(logged).filter(isRestedOn).map(asFirm));
  return { state, pass, truth, assumed };
}

/**
 * Takes `state`, which has made so many passes, to the head. False if it does not bear out what was
 * assumed there, which is then doubted.
 */
export function arrive(
  walk: Walk,
  state: State,
  loop: Loop,
  head: Head,
  passes: Polynomial,
): boolean {
  const logged = walk.log.length;
  const valueFor = valuesIn(walk, state, loop, head, passes);
  const wrong = head.assumed.filter(
    (each) => !ensure(walk, state, [{ ...each, margin: replaced(each.margin, valueFor) }]),
  );
  for (const { site } of wrong) walk.doubted.add(site);
  evaluate(walk, state, loop.condition);
  append(walk, walk.log.splice(logged).map(asFirm));
  return wrong.length === 0;
}

/** What each unknown of the head stands for in `state`. */
function valuesIn(
  walk: Walk,
  { slots }: State,
  { assigned }: Loop,
  { state: head, pass }: Head,
  passes: Polynomial,
): (atom: Atom) => Polynomial | undefined {
  const values = new Map([[pass.key, passes]]);
  for (const slot of assigned) {
    const [before, now] = [head.slots.get(slot), slots.get(slot)];
    if (before?.kind !== 'integer' || now?.kind !== 'integer') continue;
    const atom = topAtom(before.value);
    const isOwn = atom && atom.level > pass.level && fromAtom(atom).key === before.value.key;
    if (isOwn) values.set(atom.key, now.value);
  }
  return (atom) => {
    if (atom.kind !== 'unknown' || atom.level < pass.level) return undefined;
    // A load, or a value that was given up on, may be anything of its type the next time.
    const value = values.get(atom.key) ?? unknown(++walk.level, true, atom.range);
    values.set(atom.key, value);
    return value;
  };
}

/** A loop is not worth walking again to see whether it could do without its limit. */
function asFirm(entry: Entry): Entry {
  return entry.kind === 'limit' ? { ...entry, limit: { ...entry.limit, site: undefined } } : entry;
}
