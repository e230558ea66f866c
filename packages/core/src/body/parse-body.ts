import { parseIntegerLiteral } from '../model/parse-expression';
import type { Type } from '../model/types';
import { Cursor } from '../source/cursor';
import { SyntaxFault } from '../source/faults';
import { parseTypePhrase } from '../source/signatures';
import type { ConstantSyntax, FunctionSyntax, LoopSyntax } from '../source/syntax';
import type { Phrase, Token } from '../source/tokens';
import { findFlaws } from './flaws';
import { binary, parseTerm } from './parse-term';
import { Scope, typeOf, variable } from './scope';
import { Unprovable, type Body, type Loop, type Slot, type Statement, type Term } from './syntax';
import { Typing, type Surroundings } from './typing';

const COUNTER: Type = { kind: 'primitive', name: 'i32' };

/** Reads a function's statements, typed, and with every loop as a `while`. Throws Unprovable. */
export function parseBody(
  syntax: FunctionSyntax,
  constants: ReadonlyMap<string, ConstantSyntax>,
  file: Surroundings,
): Body {
  const scope = new Scope(constants);
  const params = syntax.params.map(({ name, type }) => scope.declare(name, typeOf(type)));
  if (syntax.loop) params.push(scope.declare(syntax.loop.bound, COUNTER));
  try {
    const statements = syntax.loop
      ? parseKernel(syntax.loop, syntax.body, scope)
      : parseStatements(syntax.body, scope);
    const returns = syntax.returns && typeOf(syntax.returns);
    const typed = new Typing(file, returns).statements(statements);
    const flaws = [...scope.flaws, ...findFlaws(typed, returns, file)];
    const { hidings, obscure } = scope;
    return { params, returns, statements: typed, flaws, hidings, obscure };
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    throw new Unprovable(`this syntax is not understood (${error.message})`, error.fault.span);
  }
}

function parseKernel(loop: LoopSyntax, body: Phrase, scope: Scope): Statement[] {
  const { counter, bound, step, tail, tailBody } = loop;
  const slot = scope.declare(counter, COUNTER);
  const counted = (text: Phrase, by: number): Statement[] =>
    scope.block(counter, () => [
      ...parseStatements(text, scope),
      increment(scope.slot(counter), BigInt(by), counter),
    ]);

  const end = binary(scope.term(counter), '+', literal(BigInt(step), counter));
  const statements: Statement[] = [
    { kind: 'let', slot, value: literal(0n, counter) },
    whileLoop(binary(end, '<=', scope.term(bound)), counted(body, step)),
  ];
  if (!tailBody) return statements;
  const condition = binary(scope.term(counter), '<', scope.term(bound));
  return tail === 'scalar'
    ? [...statements, whileLoop(condition, counted(tailBody, 1))]
    : [
        ...statements,
        { kind: 'if', condition, then: parseStatements(tailBody, scope), otherwise: [] },
      ];
}

function parseStatements(text: Phrase, scope: Scope): Statement[] {
  const cursor = new Cursor(text);
  return parseUntil(() => cursor.atEnd(), cursor, scope);
}

/** What follows a `return` is read, and left out. */
function parseUntil(isOver: () => boolean, cursor: Cursor, scope: Scope): Statement[] {
  const statements: Statement[] = [];
  while (!isOver() && statements.at(-1)?.kind !== 'return') {
    statements.push(...parseStatement(cursor, scope));
  }
  if (!isOver()) {
    scope.dropped(() => {
      while (!isOver()) parseStatement(cursor, scope);
    });
  }
  return statements;
}

/** Reads `{ ... }`. What `last` adds sees the names as they are at the closing brace. */
function parseBlock(cursor: Cursor, scope: Scope, last = (): Statement[] => []): Statement[] {
  return scope.block(cursor.expect('{', ''), () => {
    const statements = parseUntil(() => cursor.peek().text === '}', cursor, scope);
    cursor.next();
    return [...statements, ...last()];
  });
}

function parseStatement(cursor: Cursor, scope: Scope): Statement[] {
  if (cursor.accept('let')) {
    cursor.accept('mut');
    const name = cursor.name('a name', '');
    cursor.expect(':', '');
    const type = typeOf(parseTypePhrase(cursor));
    cursor.expect('=', '');
    const value = parseTerm(cursor, scope);
    return [{ kind: 'let', value, slot: scope.declare(name, type) }];
  }
  if (cursor.accept('return')) {
    const bare = cursor.atEnd() || cursor.peek().text === '}';
    return [{ kind: 'return', value: bare ? undefined : parseTerm(cursor, scope) }];
  }
  if (cursor.accept('if')) return parseIf(cursor, scope);
  if (cursor.accept('while'))
    return [whileLoop(parseTerm(cursor, scope), parseBlock(cursor, scope))];
  if (cursor.accept('for')) return parseFor(cursor, scope);
  if (cursor.accept('foreach')) return parseForeach(cursor, scope);
  if (cursor.accept('unroll')) return parseUnroll(cursor, scope);

  const target = parseTerm(cursor, scope);
  if (!cursor.accept('=')) return [{ kind: 'evaluate', value: target }];
  const value = parseTerm(cursor, scope);
  if (target.kind === 'variable') return [{ kind: 'assign', slot: target.slot, value }];
  if (target.kind === 'index' || target.kind === 'field') return [{ kind: 'store', target, value }];
  throw new Unprovable('this assignment is not understood', target);
}

function parseIf(cursor: Cursor, scope: Scope): Statement[] {
  const condition = parseTerm(cursor, scope);
  const then = parseBlock(cursor, scope);
  if (!cursor.accept('else')) return [{ kind: 'if', condition, then, otherwise: [] }];
  const chained = cursor.accept('if');
  const otherwise = chained
    ? scope.block(chained, () => parseIf(cursor, scope))
    : parseBlock(cursor, scope);
  return [{ kind: 'if', condition, then, otherwise }];
}

/** The end of a `for` is evaluated before every pass, and its counter outlives it. */
function parseFor(cursor: Cursor, scope: Scope): Statement[] {
  const { name, from } = parseRangeStart(cursor, scope);
  const slot = scope.declare(name, COUNTER);
  const condition = binary(variable(slot, name), '<', parseTerm(cursor, scope));
  const step = cursor.accept('step') ? parseCount(cursor) : 1n;
  const body = parseBlock(cursor, scope, () => [increment(scope.slot(name), step, name)]);
  return [{ kind: 'let', slot, value: from }, whileLoop(condition, body)];
}

/** The end of a `foreach` is evaluated once, and its counter is its own. */
function parseForeach(cursor: Cursor, scope: Scope): Statement[] {
  return scope.apart(cursor.expect('(', ''), () => {
    const { name, from } = parseRangeStart(cursor, scope);
    const to = parseTerm(cursor, scope);
    cursor.expect(')', '');
    const [slot, end] = [scope.declare(name, COUNTER), { name: 'end', type: COUNTER }];
    const body = parseBlock(cursor, scope, () => [increment(slot, 1n, name)]);
    return [
      { kind: 'let', slot, value: from },
      { kind: 'let', slot: end, value: to },
      whileLoop(binary(variable(slot, name), '<', variable(end, to)), body),
    ];
  });
}

function parseUnroll(cursor: Cursor, scope: Scope): Statement[] {
  const opening = cursor.expect('(', '');
  parseCount(cursor);
  cursor.expect(')', '');
  return scope.nested(opening, () => parseStatement(cursor, scope));
}

function parseRangeStart(cursor: Cursor, scope: Scope): { name: Token; from: Term } {
  const name = cursor.name('a counter', '');
  cursor.expect('in', '');
  const from = parseTerm(cursor, scope);
  cursor.expect('..', '');
  return { name, from };
}

function parseCount(cursor: Cursor): bigint {
  const value = parseIntegerLiteral(cursor.peek().text);
  if (value === undefined) throw cursor.unexpected('an integer', '');
  cursor.next();
  return value;
}

function literal(value: bigint, { start, end }: Token): Term {
  return { kind: 'integer', value, start, end };
}

function increment(slot: Slot, by: bigint, at: Token): Statement {
  return { kind: 'assign', slot, value: binary(variable(slot, at), '+', literal(by, at)) };
}

function whileLoop(condition: Term, body: Statement[]): Loop {
  return { kind: 'while', condition, body, assigned: new Set(body.flatMap(assignedBy)) };
}

function assignedBy(statement: Statement): Slot[] {
  if (statement.kind === 'assign') return [statement.slot];
  if (statement.kind === 'while') return [...statement.assigned];
  if (statement.kind !== 'if') return [];
  return [...statement.then, ...statement.otherwise].flatMap(assignedBy);
}
