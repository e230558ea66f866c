// The optimiser unrolls a short loop such as `for pass in 0..4`, and so finds its divisors to be
// constants. With guards, the body is too long for that, and each element would pay for a division.
import { literalOf, mayTrap } from '../../body/operations';
import { slotsSetIn, soleAdvance, stepsIn } from '../../body/steps';
import type { Loop, Term } from '../../body/syntax';
import { statementsIn, subterms, termsIn } from '../../body/traverse';

const MOST_PASSES = 8n;
/** In all the copies together. */
const MOST_TERMS = 1000;

/**
 * How many passes to write out ahead of the loop, each under its condition. Any number gives the same
 * result. It is 0 unless an innermost loop within it divides by what only this one changes.
 */
export function passesToPeel({ condition, body }: Loop): number {
  if (condition.kind !== 'binary' || condition.operator !== '<') return 0;
  const { left, right } = condition;
  const advance = left.kind === 'variable' && soleAdvance(stepsIn(body).get(left.slot) ?? []);
  const [step, end] = [advance ? literalOf(advance.amount) : undefined, literalOf(right)];
  if (!step || step < 0n || !end || end < 0n || end > MOST_PASSES * step) return 0;

  const passes = Number((end + step - 1n) / step);
  const changed = slotsSetIn(body);
  const loops = statementsIn(body).filter((each) => each.kind === 'while');
  const isNested = loops.some((each) =>
    statementsIn(each.body).some(({ kind }) => kind === 'while'),
  );
  const gains = loops.some((inner) => {
    const own = slotsSetIn(inner.body);
    const isOuter = (term: Term): boolean =>
      term.kind === 'variable' && changed.has(term.slot) && !own.has(term.slot);
    return termsIn(inner.body).some(
      (term) => term.kind === 'binary' && mayTrap(term) && subterms([term.right]).some(isOuter),
    );
  });
  return gains && !isNested && passes * termsIn(body).length <= MOST_TERMS ? passes : 0;
}
