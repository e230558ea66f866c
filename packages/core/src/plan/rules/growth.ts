// How a size compares with a length, where that is long.
import { evaluate, gcd, holds, integer, leaf, leavesOf } from '../../model/expression';
import { formatReference, type Expr, type ParamSize } from '../../model/module';

/** A multiple of any likely step, and far above any constant part of a size. */
export const LARGE = 322_560n;
export const SHORT = Array.from({ length: 65 }, (_, value) => BigInt(value));

/** `length * rise / run + offset`, for a long length that all of the size's divisors divide. */
interface Line {
  readonly rise: bigint;
  readonly run: bigint;
  readonly offset: bigint;
}

/** Whether a size is `length`, but for rounding, guards, and what very short arrays need. */
export function follows(size: Expr | undefined, length: string): boolean {
  if (!size) return false;
  if (size.kind === 'conditional' && follows(size.then, length)) return true;
  // A window's far end may come to `n`, and its near end to `n - lag`.
  const parts = size.kind === 'binary' && size.operator === 'max' ? [size.left, size.right] : [];
  const isWithin = (part: Expr): boolean =>
    part.kind === 'conditional'
      ? [part.then, part.otherwise].every(isWithin)
      : holdsWhenLong(part, length, (value, own) => value !== undefined && value <= own);
  if (parts.some((part) => follows(part, length)) && parts.every(isWithin)) return true;
  if (lineOf(size, length)) return excessOf(size, length) === 0n;
  // Another parameter may cancel out, as in `(n * k - 1) / k + 1`.
  return holdsWhenLong(size, length, (value, own) => value === own);
}

/**
 * Whether a proof is above `length` by a few elements that no call may reach, as it is for a
 * neighbour that is tested before it is read.
 */
export function mayStayWithin({ proven, worstCase }: ParamSize, length: string): boolean {
  const excess = (proven && worstCase && excessOf(proven, length)) ?? 0n;
  return excess > 0n && excess <= 64n;
}

/** A size as an author would declare it: `n + 1`, with no word of what very short arrays need. */
export function plainly(size: Expr, length: string): Expr {
  const [own] = leavesOf(size).filter((each) => formatReference(each) === length);
  const excess = excessOf(size, length) ?? 0n;
  const covers = (n: bigint): boolean => (evaluate(size, () => n) ?? 0n) <= n + excess;
  const isPlain =
    own && excess > 0n && leavesOf(size).every((each) => formatReference(each) === length);
  if (isPlain && SHORT.every(covers))
    return { kind: 'binary', operator: '+', left: leaf(own), right: integer(excess) };
  return size;
}

/** The 1 of `n + 1`. */
function excessOf(size: Expr, length: string): bigint | undefined {
  const line = lineOf(size, length);
  return line && line.rise === line.run ? line.offset : undefined;
}

/** Undefined if the size is no line, or another parameter has a part in it. */
function lineOf(size: Expr, length: string): Line | undefined {
  if (size.kind === 'integer') return { rise: 0n, run: 1n, offset: size.value };
  if (size.kind === 'leaf')
    return formatReference(size.leaf) === length ? { rise: 1n, run: 1n, offset: 0n } : undefined;
  if (size.kind === 'conditional') {
    // A test of another parameter is taken to pass.
    const { left, right } = size.condition;
    const gap = lineOf({ kind: 'binary', operator: '-', left, right }, length);
    const sign = gap && {
      ...size.condition,
      left: integer(gap.rise || gap.offset),
      right: integer(0n),
    };
    return lineOf(!sign || holds(sign, () => undefined) ? size.then : size.otherwise, length);
  }
  const [a, b] = [lineOf(size.left, length), lineOf(size.right, length)];
  if (!a || !b) return undefined;
  switch (size.operator) {
    case '+':
      return sum(a, b, 1n);
    case '-':
      return sum(a, b, -1n);
    case '*':
      if (a.rise !== 0n && b.rise !== 0n) return undefined;
      return a.rise === 0n ? sum(NOTHING, b, a.offset) : sum(NOTHING, a, b.offset);
    case '/':
    case '%': {
      const by = b.offset;
      if (b.rise !== 0n || by <= 0n || a.rise < 0n) return undefined;
      const below = a.rise > 0n && a.offset % by < 0n ? 1n : 0n;
      const whole = { rise: a.rise, run: a.run * by, offset: a.offset / by - below };
      return size.operator === '/' ? whole : sum(a, whole, -by);
    }
    case 'min':
    case 'max': {
      const { rise, offset } = sum(a, b, -1n);
      return (rise || offset) > 0n === (size.operator === 'max') ? a : b;
    }
  }
}

const NOTHING: Line = { rise: 0n, run: 1n, offset: 0n };

function sum(a: Line, b: Line, times: bigint): Line {
  const [rise, run] = [a.rise * b.run + times * b.rise * a.run, a.run * b.run];
  const common = gcd(rise, run);
  return { rise: rise / common, run: run / common, offset: a.offset + times * b.offset };
}

/**
 * What a size comes to for this length, with the other parameters near `others`: all alike, rising
 * and falling, so that `up / down` is not taken for 1.
 */
function sizesAt(
  size: Expr,
  length: string,
  value: bigint,
  others: bigint,
): (bigint | undefined)[] {
  const names = [...new Set(leavesOf(size).map(formatReference))].filter((each) => each !== length);
  return [[], names, names.toReversed()].map((order) =>
    evaluate(size, (each) => {
      const name = formatReference(each);
      return name === length ? value : others * BigInt(1 + Math.max(0, order.indexOf(name)));
    }),
  );
}

/** Whether a size grows with `length`, and is more than it: `n * n`, `3 * n`, `n + 1`. */
export function outgrows(size: Expr, length: string): boolean {
  return holdsWhenLong(size, length, (value, own) => value === undefined || value > own);
}

/** Tries long lengths, beside parameters that are small and that are larger still. */
function holdsWhenLong(
  size: Expr,
  length: string,
  test: (value: bigint | undefined, length: bigint) => boolean,
): boolean {
  return [1024n, 4n * LARGE].every((others) =>
    [LARGE, 2n * LARGE].every((own) =>
      sizesAt(size, length, own, others).every((value) => test(value, own)),
    ),
  );
}

/** Whether a size is within a few elements of `length`, as the furthest sample of a resampler is. */
export function isAbout(size: Expr, length: string): boolean {
  const isNear = (each = 0n): boolean => each > LARGE - 1024n && each < LARGE + 1024n;
  return [2n, 8n].every((others) => sizesAt(size, length, LARGE, others).every(isNear));
}
