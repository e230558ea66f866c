import fc from 'fast-check';
import { SEED } from '../../packages/core/src/model/testing';

/** How many times its usual number of cases each fuzz test tries. */
const SCALE = Number(process.env.EA_FUZZ_SCALE ?? 1);

const WORDS = ['__proto__', 'constructor', 'null', '0', '-1', '1e999', '9'.repeat(30)];
const MARKS = ['\0', '\ud800', '\n', '"', '\\', '//'];

/**
 * Texts made by damaging `samples`: their tokens are dropped, repeated, or replaced by others of
 * theirs or by awkward ones. Most stay near enough to valid to reach deep into a parser.
 */
export function damaged(samples: readonly string[]): fc.Arbitrary<string> {
  const split = (text: string): string[] => text.match(/\w+|\s+|[^]/g) ?? [];
  const token = fc.constantFrom(...new Set([...samples.flatMap(split), ...WORDS, ...MARKS]));
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    drop: fc.nat(2),
    insert: fc.array(token, { maxLength: 2 }),
    times: fc.constantFrom(1, 1, 1, 1, 1, 2, 300),
  });
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([sample, edits]) => {
      const tokens = split(sample);
      for (const { at, drop, insert, times } of edits) {
        tokens.splice(at % (tokens.length + 1), drop, insert.join('').repeat(times));
      }
      return tokens.join('');
    });
}

export function fuzz(
  runs: number,
  texts: fc.Arbitrary<string>,
  check: (text: string) => void,
): void {
  fc.assert(fc.property(texts, check), { seed: SEED, numRuns: runs * SCALE });
}
