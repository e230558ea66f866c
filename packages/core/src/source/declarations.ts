import { parseLiteral } from '../model/build/defaults';
import { helperExcess, LIMITS, listExcess } from '../model/limits';
import { TAILS } from '../model/module';
import { Cursor } from './cursor';
import { refuseExcess, SyntaxFault, type SourceFaults } from './faults';
import { skipGroup } from './groups';
import { parseParams, parseTypePhrase } from './signatures';
import type { ConstantSyntax, Declaration, LoopSyntax, StructSyntax } from './syntax';
import type { Phrase, Token } from './tokens';

export interface Declarations {
  readonly declarations: Declaration[];
  /** The commas that end parameter lists: the specification has them, the compiler refuses them. */
  readonly trailingCommas: Token[];
}

interface Progress extends Declarations {
  readonly faults: SourceFaults;
  readonly counts: { exports: number; structs: number; helpers: number };
}

/**
 * Parses the top level of some files. After a fault it goes on at the next declaration, but what is
 * beyond a limit is thrown, as a SyntaxFault.
 */
export function parseDeclarations(files: readonly Phrase[], faults: SourceFaults): Declarations {
  const counts = { exports: 0, structs: 0, helpers: 0 };
  const progress: Progress = { declarations: [], trailingCommas: [], faults, counts };
  for (const file of files) parseFile(new Cursor(file, LIMITS.declarationTokens), progress);
  return progress;
}

function parseFile(cursor: Cursor, progress: Progress): void {
  const { faults } = progress;
  while (!cursor.atEnd() && !faults.isFull('error')) {
    const first = cursor.peek();
    try {
      parseDeclaration(cursor, progress);
    } catch (error) {
      if (!(error instanceof SyntaxFault) || error.excess) throw error;
      faults.add(error.fault);
      if (cursor.peek() === first) cursor.next();
      while (!cursor.atEnd() && !atDeclaration(cursor)) cursor.next();
    }
  }
}

function atDeclaration(cursor: Cursor): boolean {
  const { text } = cursor.peek();
  if (text === 'kernel') return cursor.peek(1).kind === 'name' && cursor.peek(2).text === '(';
  if (text === '#') return cursor.peek(1).text === '[';
  const keyword = ['export', 'func', 'struct', 'const'].includes(text);
  // `*const f32` is a slip in a type, not the start of a constant.
  return keyword && cursor.last.text !== '*' && cursor.peek(1).kind === 'name';
}

function parseDeclaration(cursor: Cursor, progress: Progress): void {
  const { declarations, trailingCommas, faults, counts } = progress;
  const first = cursor.peek();
  let cfg = parseCfg(cursor);
  const starts = [...new Set([first.start, cursor.peek().start])];
  const exported = !!cursor.accept('export');
  const keyword = cursor.peek().text;

  if (cfg && keyword !== 'func') {
    faults.add({
      severity: 'warning',
      span: cfg,
      message: 'the compiler ignores `#[cfg]` on anything but a `func`',
      hint: 'remove it, or write this as a `func`',
    });
    cfg = undefined;
  }

  if (cursor.accept('func') ?? cursor.accept('kernel')) {
    const excess = exported
      ? listExcess('exports', ++counts.exports)
      : helperExcess(++counts.helpers);
    refuseExcess(excess, first);
    const name = cursor.name('a name', `write \`${keyword} <name>(...)\``);
    const { params, trailingComma } = parseParams(cursor);
    if (trailingComma) trailingCommas.push(trailingComma);
    const loop = keyword === 'kernel' ? parseLoop(cursor) : undefined;
    const returns = !loop && cursor.accept('->') ? parseTypePhrase(cursor) : undefined;
    const body = parseBlock(cursor);
    const parts = { name, starts, exported, cfg, params, returns, loop, body };
    declarations.push({ kind: 'function', ...parts });
  } else if (exported) {
    throw cursor.unexpected('`func` or `kernel`', 'only functions and kernels are exported');
  } else if (cursor.accept('struct')) {
    refuseExcess(listExcess('structs', ++counts.structs), first);
    parseStruct(cursor, starts, declarations);
  } else if (cursor.accept('const')) {
    refuseExcess(helperExcess(++counts.helpers), first);
    declarations.push(parseConstant(cursor, starts));
  } else if (cursor.accept('static_assert')) {
    skipGroup(cursor, '(', ')', 'write `static_assert(<condition>, "<message>")`');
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

function parseBlock(cursor: Cursor): Phrase {
  return skipGroup(cursor, '{', '}', 'the body goes here, in braces');
}

function parseStruct(cursor: Cursor, starts: number[], declarations: Declaration[]): void {
  const hint = 'write `struct Point { x: f32, y: f32 }`';
  const fields: StructSyntax['fields'][number][] = [];
  // Declared before its fields are read, so that a fault in one does not make the type unknown.
  declarations.push({ kind: 'struct', name: cursor.name('a name', hint), starts, fields });
  cursor.expect('{', hint);
  while (!cursor.accept('}')) {
    if (atDeclaration(cursor)) throw cursor.unexpected('`}`', hint);
    const name = cursor.name('a field or `}`', hint);
    cursor.expect(':', hint);
    refuseExcess(listExcess('fields', fields.length + 1), name);
    fields.push({ name, type: parseTypePhrase(cursor) });
    cursor.accept(',');
  }
}

function parseConstant(cursor: Cursor, starts: number[]): ConstantSyntax {
  const hint = 'write `const WIDTH: i32 = 8`; the value must be a literal';
  const name = cursor.name('a name', hint);
  cursor.expect(':', hint);
  const type = parseTypePhrase(cursor);
  cursor.expect('=', hint);
  const text = (cursor.accept('-')?.text ?? '') + cursor.peek().text;
  const value = parseLiteral(text);
  if (value === undefined) throw cursor.unexpected('a number', hint);
  cursor.next();
  return { kind: 'constant', name, starts, type, value, text };
}
