import { parseLiteral } from '../model/build/defaults';
import { tooMany } from '../model/build/excess';
import { LIMITS } from '../model/limits';
import { TAILS } from '../model/module';
import { Cursor, LimitFault, SyntaxFault, type SourceFault } from './cursor';
import { parseParams, parseTypePhrase } from './signatures';
import type { ConstantSyntax, Declaration, LoopSyntax, StructSyntax } from './syntax';
import type { Token } from './tokens';

export interface Declarations {
  readonly declarations: Declaration[];
  /** The commas that end parameter lists: the specification has them, the compiler refuses them. */
  readonly trailingCommas: Token[];
  readonly faults: SourceFault[];
}

/** Parses the top level of a file. After a fault it goes on at the next declaration. */
export function parseDeclarations(tokens: Iterable<Token>): Declarations {
  const cursor = new Cursor(tokens);
  const result: Declarations = { declarations: [], trailingCommas: [], faults: [] };
  let [errors, exports] = [0, 0];
  while (!cursor.atEnd() && errors <= LIMITS.diagnostics) {
    const start = cursor.position;
    try {
      const first = cursor.peek();
      parseDeclaration(cursor, result);
      const last = result.declarations.at(-1);
      const isExport = last?.kind === 'function' && last.exported && last.name.start >= first.start;
      if (isExport && ++exports > LIMITS.exports) throw new LimitFault(first, tooMany('exports'));
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      errors++;
      result.faults.push(error.fault);
      if (error instanceof LimitFault) return { ...result, declarations: [] };
      if (cursor.position === start) cursor.next();
      while (!cursor.atEnd() && !atDeclaration(cursor)) cursor.next();
    }
  }
  return result;
}

function atDeclaration(cursor: Cursor): boolean {
  const { text } = cursor.peek();
  if (text === 'kernel') return cursor.peek(1).kind === 'name' && cursor.peek(2).text === '(';
  if (text === '#') return cursor.peek(1).text === '[';
  const keyword = ['export', 'func', 'struct', 'const'].includes(text);
  // `*const f32` is a slip in a type, not the start of a constant.
  return keyword && cursor.peek(-1).text !== '*' && cursor.peek(1).kind === 'name';
}

function parseDeclaration(cursor: Cursor, result: Declarations): void {
  const first = cursor.peek();
  let cfg = parseCfg(cursor);
  const lines = [...new Set([first.line, cursor.peek().line])];
  const exported = !!cursor.accept('export');
  const keyword = cursor.peek().text;

  if (cfg && keyword !== 'func') {
    result.faults.push({
      severity: 'warning',
      span: cfg,
      message: 'the compiler ignores `#[cfg]` on anything but a `func`',
      hint: 'remove it, or write this as a `func`',
    });
    cfg = undefined;
  }

  if (cursor.accept('func') ?? cursor.accept('kernel')) {
    const name = cursor.name('a name', `write \`${keyword} <name>(...)\``);
    const { params, trailingComma } = parseParams(cursor);
    if (trailingComma) result.trailingCommas.push(trailingComma);
    const loop = keyword === 'kernel' ? parseLoop(cursor) : undefined;
    const returns = !loop && cursor.accept('->') ? parseTypePhrase(cursor) : undefined;
    const body = parseBlock(cursor);
    const parts = { name, lines, exported, cfg, params, returns, loop, body };
    result.declarations.push({ kind: 'function', ...parts });
  } else if (exported) {
    throw cursor.unexpected('`func` or `kernel`', 'only functions and kernels are exported');
  } else if (cursor.accept('struct')) {
    parseStruct(cursor, lines, result.declarations);
  } else if (cursor.accept('const')) {
    result.declarations.push(parseConstant(cursor, lines));
  } else if (cursor.accept('static_assert')) {
    parseGroup(cursor, '(', ')', 'write `static_assert(<condition>, "<message>")`');
  } else {
    const hint =
      'a file holds `func`, `kernel`, `struct`, `const`, `static_assert` and `//` comments';
    throw cursor.unexpected('a declaration', hint);
  }
}

function parseCfg(cursor: Cursor): Token | undefined {
  if (!cursor.accept('#')) return undefined;
  const hint = 'write `#[cfg(x86_64)]` or `#[cfg(aarch64)]`';
  for (const text of ['[', 'cfg', '(']) cursor.expect(text, hint);
  const architecture = cursor.name('an architecture', hint);
  for (const text of [')', ']']) cursor.expect(text, hint);
  return architecture;
}

function parseLoop(cursor: Cursor): LoopSyntax {
  const hint = "a kernel's parameters are followed by `over i in n step 8`";
  cursor.expect('over', hint);
  const counter = cursor.name('the name of the counter', hint);
  cursor.expect('in', hint);
  const bound = cursor.name('the name of the bound', hint);
  cursor.expect('step', hint);
  if (!/^0*[1-9]\d{0,8}$/.test(cursor.peek().text))
    throw cursor.unexpected('a positive step', hint);
  const step = Number(cursor.next().text);
  if (!cursor.accept('tail')) return { counter, bound, step };

  const tail = TAILS.find((candidate) => cursor.accept(candidate));
  if (!tail) {
    const tails = 'write `tail scalar { ... }`, `tail mask { ... }` or `tail pad`';
    throw cursor.unexpected('`scalar`, `mask` or `pad`', tails);
  }
  return { counter, bound, step, tail, tailBody: tail === 'pad' ? undefined : parseBlock(cursor) };
}

function parseBlock(cursor: Cursor): Token[] {
  return parseGroup(cursor, '{', '}', 'the body goes here, in braces');
}

/** The tokens between `open` and its matching `close`. */
function parseGroup(cursor: Cursor, open: string, close: string, hint: string): Token[] {
  const opening = cursor.expect(open, hint);
  const from = cursor.position;
  for (let depth = 1, nesting = 1; depth > 0;) {
    const token = cursor.peek();
    const { text } = token;
    if (cursor.atEnd() || text === 'export' || text === 'func') {
      throw new SyntaxFault(opening, `this \`${open}\` is never closed`, `add a \`${close}\``);
    }
    cursor.next();
    if (text === open) depth++;
    if (text === close) depth--;
    if (text === '}' || text === ')' || text === ']') nesting--;
    // The compiler recurses, and would run out of stack.
    if ((text === '{' || text === '(' || text === '[') && ++nesting > LIMITS.blockDepth) {
      const message = `this is nested more than ${LIMITS.blockDepth} deep`;
      const hint = 'move the inner part into a function';
      throw new LimitFault(token, { severity: 'error', message, hint });
    }
  }
  return cursor.since(from).slice(0, -1);
}

function parseStruct(cursor: Cursor, lines: number[], declarations: Declaration[]): void {
  const hint = 'write `struct Point { x: f32, y: f32 }`';
  const fields: StructSyntax['fields'][number][] = [];
  // Declared before its fields are read, so that a fault in one does not make the type unknown.
  declarations.push({ kind: 'struct', name: cursor.name('a name', hint), lines, fields });
  cursor.expect('{', hint);
  while (!cursor.accept('}')) {
    if (atDeclaration(cursor)) throw cursor.unexpected('`}`', hint);
    const name = cursor.name('a field or `}`', hint);
    cursor.expect(':', hint);
    if (fields.length === LIMITS.members) throw new LimitFault(name, tooMany('fields'));
    fields.push({ name, type: parseTypePhrase(cursor) });
    cursor.accept(',');
  }
}

function parseConstant(cursor: Cursor, lines: number[]): ConstantSyntax {
  const hint = 'write `const WIDTH: i32 = 8`; the value must be a literal';
  const name = cursor.name('a name', hint);
  cursor.expect(':', hint);
  const type = parseTypePhrase(cursor);
  cursor.expect('=', hint);
  const value = parseLiteral((cursor.accept('-')?.text ?? '') + cursor.peek().text);
  if (value === undefined) throw cursor.unexpected('a number', hint);
  cursor.next();
  return { kind: 'constant', name, lines, type, value };
}
