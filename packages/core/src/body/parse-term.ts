import { parseIntegerLiteral } from '../model/parse-expression';
import { parseType } from '../model/types';
import type { Cursor } from '../source/cursor';
import type { Token } from '../source/tokens';
import type { Scope } from './scope';
import type { Term } from './syntax';

export const RELATIONS: readonly string[] = ['<', '<=', '>', '>=', '==', '!='];

/** The binary operators, loosest first. Those with a dot work on vectors. */
const LEVELS = [
  ['||'],
  ['&&'],
  [...RELATIONS, ...RELATIONS.map((relation) => `.${relation}`)],
  ['+', '-', '.+', '.-', '.&', '.|', '.^', '.<<', '.>>', '&', '|', '^', '<<', '>>'],
  ['*', '/', '%', '.*', './'],
];

export function parseTerm(cursor: Cursor, scope: Scope): Term {
  return scope.nested(cursor.peek(), () => parseLevel(cursor, scope, 0));
}

/** How tightly a binary operator binds: a greater number is tighter. */
export function precedenceOf(operator: string): number {
  return LEVELS.findIndex((operators) => operators.includes(operator));
}

export function binary(left: Term, operator: string, right: Term): Term {
  const leads = left.leads ?? right.leads;
  return { kind: 'binary', operator, left, right, leads, start: left.start, end: right.end };
}

function parseLevel(cursor: Cursor, scope: Scope, level: number): Term {
  const operators = LEVELS[level];
  if (!operators) return parseUnary(cursor, scope);
  let left = parseLevel(cursor, scope, level + 1);
  while (operators.includes(cursor.peek().text)) {
    left = binary(left, cursor.next().text, parseLevel(cursor, scope, level + 1));
  }
  return left;
}

function parseUnary(cursor: Cursor, scope: Scope): Term {
  const sign = cursor.accept('!') ?? cursor.accept('-');
  if (!sign) return parsePrimary(cursor, scope);
  const operand = scope.nested(sign, () => parseUnary(cursor, scope));
  const span = { start: sign.start, end: operand.end };
  return sign.text === '!'
    ? { kind: 'not', operand, ...span }
    : { kind: 'negate', operand, leads: operand.leads, ...span };
}

function parsePrimary(cursor: Cursor, scope: Scope): Term {
  const first = cursor.peek();
  if (cursor.accept('(')) {
    const inner = parseTerm(cursor, scope);
    cursor.expect(')', '');
    return inner;
  }
  if (cursor.accept('[')) {
    const parts = parseList(cursor, scope, ']');
    const suffix = parseType(cursor.peek().text);
    const type = suffix?.kind === 'vector' ? suffix : undefined;
    if (type) cursor.next();
    return { kind: 'vector', parts, type, ...spanFrom(first, cursor) };
  }
  if (first.kind === 'number') {
    const { text, start, end } = cursor.next();
    const value = parseIntegerLiteral(text);
    return value === undefined
      ? { kind: 'float', text, start, end }
      : { kind: 'integer', value, start, end };
  }
  if (first.kind === 'string' || first.text === 'true' || first.text === 'false') {
    return { kind: 'opaque', text: first.text, ...spanFrom(cursor.next(), cursor) };
  }
  return parseNamed(cursor.name('an expression', ''), cursor, scope);
}

function parseNamed(name: Token, cursor: Cursor, scope: Scope): Term {
  if (cursor.accept('(')) {
    const args = parseList(cursor, scope, ')');
    return { kind: 'call', name: name.text, args, ...spanFrom(name, cursor) };
  }
  if (/^[A-Z]/.test(name.text) && cursor.peek().text === '{' && cursor.peek(2).text === ':') {
    const parts = new Map<string, Term>();
    for (cursor.next(); !cursor.accept('}'); cursor.accept(',')) {
      if (parts.has(cursor.peek().text)) throw cursor.unexpected('another field', '');
      const field = cursor.name('a field', '');
      cursor.expect(':', '');
      parts.set(field.text, parseTerm(cursor, scope));
    }
    return { kind: 'struct', name: name.text, parts, ...spanFrom(name, cursor) };
  }

  let object = scope.term(name);
  for (;;) {
    if (cursor.accept('[')) {
      const index = parseTerm(cursor, scope);
      cursor.expect(']', '');
      object = { kind: 'index', object, index, ...spanFrom(name, cursor) };
    } else if (cursor.accept('.')) {
      const field = cursor.name('a field', '');
      object = { kind: 'field', object, name: field.text, ...spanFrom(name, cursor) };
    } else {
      return object;
    }
  }
}

function parseList(cursor: Cursor, scope: Scope, close: string): Term[] {
  const terms: Term[] = [];
  while (!cursor.accept(close)) {
    if (terms.length > 0) cursor.expect(',', '');
    terms.push(parseTerm(cursor, scope));
  }
  return terms;
}

function spanFrom(first: Token, cursor: Cursor): Pick<Term, 'start' | 'end'> {
  return { start: first.start, end: cursor.last.end };
}
