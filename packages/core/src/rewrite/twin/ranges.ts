// Moves tests out of an innermost loop. Where an index has a stride, its first and last values are
// tested once. If all are in range, a copy of the loop runs without those guards. Otherwise the
// guarded loop does, so a call stops at just the access that it would have stopped at anyway.
import { accessOf, isOwnCall, isVectorWrite, elementsPerLane } from '../../body/operations';
import { binary } from '../../body/parse-term';
import { variable } from '../../body/scope';
import type { Loop, Slot, Statement, Term, TermOf } from '../../body/syntax';
import { chainOf, ownTerms, statementsIn, subterms, termsIn } from '../../body/traverse';
import { primitive } from '../../body/vectors';
import { I64, pointerIn, type Frame } from '../frame';
import { I32_MAX } from './prelude';
import { Strides, widthOf, type Stride, type Width } from './strides';

/** How to run a loop with fewer guards. */
export interface Shortcut {
  /** Keeps the value of the loop's bound. It comes first. */
  readonly keep: Statement;
  /**
   * Adds any lines that it needs. Gives the condition on which `quick` may run, and the variable
   * that holds the number of its last pass.
   */
  readonly test: () => { readonly condition: string; readonly last: string };
  readonly quick: Loop;
  /** The accesses that need no guard in `quick`. */
  readonly covered: ReadonlySet<Term>;
  /** Does all the passes that are left. */
  readonly rest: Loop;
  /** Whether none are left after `quick`. */
  readonly whole: boolean;
  /** Whether `quick` is short and counted, but keeps a guard. The compiler would not unroll it. */
  readonly unrolls: boolean;
}

/** The comparison that ends a loop: `counter < bound`, whichever way it is written. */
interface Ending {
  readonly comparison: TermOf<'binary'>;
  readonly side: 'left' | 'right';
  readonly counter: Stride & { readonly by: bigint };
  readonly strict: boolean;
  readonly width: Width;
}

/** In a body of more terms than this, the loop's own test costs next to nothing. */
const SHORT = 40;

export function shortcutFor(
  frame: Frame,
  loop: Loop,
  isSafe: (site: Term) => boolean,
): Shortcut | undefined {
  const statements = statementsIn(loop.body);
  if (statements.some(({ kind }) => kind === 'while')) return undefined;
  if (subterms([loop.condition]).some(isOwnCall)) return undefined;
  const strides = new Strides(frame, loop);
  const ending = endingOf(loop, strides);
  if (!ending) return undefined;

  const { comparison, side } = ending;
  const bound = comparison[side === 'left' ? 'right' : 'left'];
  const invariant = isInvariant(bound, loop, strides);
  const accesses = new Map<Term, Course>();
  const collect = (terms: readonly Term[]): void => {
    for (const site of subterms(terms)) {
      const course = !isSafe(site) && courseOf(frame, site, strides);
      if (course) accesses.set(site, course);
    }
  };
  if (!invariant) collect([bound]);
  collect(conjunctsOf(loop.condition).slice(1));
  for (const statement of statements) {
    collect(ownTerms(statement));
    strides.pass(statement);
  }

  const terms = termsIn(loop.body);
  const keepsGuard = (site: Term): boolean =>
    !!accessOf(site) && !isSafe(site) && !accesses.has(site);
  const end: Slot = { name: 'end', type: primitive(ending.width) };
  const bounded = {
    ...comparison,
    [side === 'left' ? 'right' : 'left']: { ...variable(end, bound), type: end.type },
  };
  const others = conjunctsOf(loop.condition).slice(invariant ? 1 : 0);
  const unrolls = others.length === 0 && terms.length <= SHORT && terms.some(keepsGuard);
  if (accesses.size === 0 && !unrolls) return undefined;
  const quick = {
    ...loop,
    condition: others.reduce((all, each) => binary(all, '&&', each), bounded),
  };
  return {
    keep: { kind: 'let', slot: end, value: bound },
    test: () => testOf(frame, ending, frame.variable(end), [...accesses.values()]),
    quick,
    covered: new Set(accesses.keys()),
    rest: invariant ? quick : loop,
    whole: invariant,
    unrolls,
  };
}

/** The elements that an access touches in each pass. */
interface Course {
  readonly index: Stride;
  readonly width: Width;
  readonly lanes: number;
  readonly length: string;
}

function courseOf(frame: Frame, site: Term, strides: Strides): Course | undefined {
  const access = accessOf(site);
  if (access?.pointer.kind !== 'variable' || strides.changes(access.pointer.slot)) return undefined;
  if (elementsPerLane(access) !== 1) return undefined;
  const term = access.index && narrowed(access.index);
  const index = term ? strides.of(term) : { first: '0', by: 0n, widened: [] };
  const { length } = pointerIn(frame.variable(access.pointer.slot));
  const width = widthOf(term?.type) ?? 'i32';
  return index && { index, width, lanes: access.vector?.shape?.lanes ?? 1, length };
}

/** `a[to_i64(i)]` is `a[i]`, which takes fewer tests. */
function narrowed(index: Term): Term {
  const widens = index.kind === 'call' && index.intrinsic && index.name === 'to_i64';
  return (widens ? index.args[0] : undefined) ?? index;
}

function conjunctsOf(condition: Term): Term[] {
  const { first, links } = chainOf(condition);
  const start = links.findLastIndex(({ operator }) => operator !== '&&');
  return [links[start] ?? first, ...links.slice(start + 1).map(({ right }) => right)];
}

function endingOf({ condition }: Loop, strides: Strides): Ending | undefined {
  const [comparison] = conjunctsOf(condition);
  if (comparison?.kind !== 'binary' || !/^[<>]=?$/.test(comparison.operator)) return undefined;
  const width = widthOf(comparison.left.type);
  if (!width || widthOf(comparison.right.type) !== width) return undefined;
  return (['left', 'right'] as const).flatMap((side): Ending[] => {
    const stride = strides.of(comparison[side]);
    const by = stride?.by;
    const rises = comparison.operator.startsWith('<') === (side === 'left');
    if (!stride || typeof by !== 'bigint' || (rises ? by <= 0n : by >= 0n)) return [];
    const strict = comparison.operator.length === 1;
    return [{ comparison, side, counter: { ...stride, by }, strict, width }];
  })[0];
}

/** Whether nothing that the loop does can change the value. */
function isInvariant(bound: Term, loop: Loop, strides: Strides): boolean {
  const parts = subterms([bound]);
  if (parts.some((part) => part.kind === 'variable' && strides.changes(part.slot))) return false;
  const writes =
    statementsIn(loop.body).some(({ kind }) => kind === 'store') ||
    termsIn(loop.body).some((term) => isVectorWrite(term) || isOwnCall(term));
  return (
    !writes || !parts.some(({ kind }) => kind === 'index' || kind === 'field' || kind === 'call')
  );
}

/** In `i64`, nothing here can wrap: a stride is below 2³¹, and there are fewer than 2³² passes. */
function testOf(
  frame: Frame,
  { counter, strict, width }: Ending,
  end: string,
  all: readonly Course[],
): ReturnType<Shortcut['test']> {
  const [rises, step] = [counter.by > 0n, counter.by > 0n ? counter.by : -counter.by];
  const [from, to] = [`to_i64(${counter.first})`, `to_i64(${end})`];
  const [low, high] = rises ? [from, to] : [to, from];
  const span =
    width === 'i32'
      ? `${high} - ${low}`
      : frame.hold(I64, { text: `apart(${low}, ${high})` }, 'span');
  const distance = `${span}${strict ? ' - 1' : ''}`;
  const last = frame.hold(I64, { text: step > 1n ? `(${distance}) / ${step}` : distance }, 'last');

  const tests = new Set<string>();
  // The counter must get past the bound without wrapping.
  const beyond = step - (strict ? 1n : 0n);
  if (width === 'i64') tests.add(`${span} >= 0`);
  else if (beyond > 0n)
    tests.add(rises ? `${end} <= ${I32_MAX - beyond}` : `${end} >= ${beyond - I32_MAX}`);
  const stay = ({ widened }: Stride, passes: string): void => {
    for (const { first, by } of widened)
      tests.add(`stays(to_i64(${first}) + ${passes} * to_i64(${by}))`);
  };
  stay(counter, `(${last} + 1)`);
  for (const { index, width: own, lanes, length } of all) {
    const [first, by] = [`to_i64(${index.first})`, `to_i64(${index.by})`];
    stay(index, last);
    if (own === 'i64') {
      tests.add(`covers(${first}, ${by}, ${last}, ${length} - ${lanes})`);
      continue;
    }
    const final = index.by === 0n ? first : `${first} + ${last} * ${by}`;
    const [up, down] =
      typeof index.by === 'bigint' ? [index.by >= 0n, index.by < 0n] : [true, true];
    if (up) tests.add(`within(${first}, ${final}, ${lanes}, ${length})`);
    if (down) tests.add(`within(${final}, ${first}, ${lanes}, ${length})`);
  }
  return { condition: [...tests].join(' && ') || 'true', last };
}
