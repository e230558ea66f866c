// The copy of a source that the compiler reads. Text is only ever blanked, so that its errors still
// give the user's lines and columns.
import type { Span } from '../../model/diagnostic';
import { Cursor } from '../../source/cursor';
import type { SourceReading } from '../../source/read-source';
import type { FunctionSyntax } from '../../source/syntax';
import type { Phrase, Token } from '../../source/tokens';
import { withStandIns } from './stand-ins';

/** With all of its code. */
export function wholeCopy(reading: SourceReading): string {
  return withStandIns(blank(reading.normalised, unrollHints(reading)), reading);
}

/** `unroll(n)` is only a hint, but before a `for` it drops the loop. */
export function unrollHints(reading: SourceReading): Span[] {
  const bodies = functionsOf(reading).flatMap(bodiesOf);
  return bodies.filter(({ text }) => text.includes('unroll')).flatMap(unrolledFors);
}

/** With its declarations alone. */
export function hollowCopy(reading: SourceReading): string {
  return blank(reading.normalised, functionsOf(reading).flatMap(bodiesOf));
}

/** With only the other exports, and what they may call. */
export function copyWithout(reading: SourceReading, mended: readonly string[]): string {
  const functions = new Map(functionsOf(reading).map((each) => [each.name.text, each]));
  const isOther = (each: FunctionSyntax): boolean =>
    each.exported && !mended.includes(each.name.text);
  const kept = new Set([...functions.values()].filter(isOther));
  // By tokens, since a body that is left may be one that we cannot read.
  for (const caller of kept) {
    const tokens = bodiesOf(caller).flatMap(tokensOf);
    for (const [index, { text }] of tokens.entries()) {
      const callee = tokens[index + 1]?.text === '(' && functions.get(text);
      if (callee) kept.add(callee);
    }
  }
  const { text } = reading.file;
  const spans = [...functions.values()].flatMap((each): Span[] => {
    const start = Math.min(...each.starts);
    if (!kept.has(each))
      return [{ start, end: Math.max(...bodiesOf(each).map(({ end }) => end)) + 1 }];
    const head = { text: text.slice(start, each.name.start), start, end: each.name.start };
    return isOther(each) ? [] : tokensOf(head).filter((token) => token.text === 'export');
  });
  return blank(wholeCopy(reading), spans);
}

/** With each `#[cfg]` for the other architecture, so that either's compiler takes the other's branches. */
export function withOtherBranches(text: string): string {
  const others = new Map([
    ['#[cfg(x86_64)', 'aarch64'],
    ['#[cfg(aarch64)', 'x86_64 '],
  ]);
  const tokens = tokensOf({ text, start: 0, end: text.length });
  return tokens.reduceRight((result, { start, end }, index) => {
    const around = tokens.slice(Math.max(index - 4, 0), index + 2);
    const other = others.get(around.map((each) => each.text).join(''));
    return other ? result.slice(0, start) + other + result.slice(end) : result;
  }, text);
}

function functionsOf({ declarations }: SourceReading): FunctionSyntax[] {
  return declarations.filter((each) => each.kind === 'function');
}

function bodiesOf({ body, loop }: FunctionSyntax): Phrase[] {
  return loop?.tailBody ? [loop.tailBody, body] : [body];
}

function tokensOf(phrase: Phrase): Token[] {
  const [cursor, tokens] = [new Cursor(phrase), [] as Token[]];
  while (!cursor.atEnd()) tokens.push(cursor.next());
  return tokens;
}

function unrolledFors(body: Phrase): Span[] {
  return tokensOf(body).flatMap(({ text, start }, index, tokens) => {
    const loop = tokens[index + 4];
    return text === 'unroll' && loop?.text === 'for' ? { start, end: loop.start } : [];
  });
}

/** A character becomes a space for each of its code units, so that every span still holds. */
function blank(text: string, spans: readonly Span[]): string {
  let [result, from] = ['', 0];
  for (const { start, end } of spans.toSorted((one, other) => one.start - other.start)) {
    result += text.slice(from, start) + text.slice(start, end).replace(/[^\n]/g, ' ');
    from = end;
  }
  return result + text.slice(from);
}
