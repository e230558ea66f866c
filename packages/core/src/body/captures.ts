// Joined files share one scope, so a name in one could change what another means, with no word.
import { lineNamer, partAt, placeIn, quote, type Diagnostic } from '../model/diagnostic';
import { LIMITS } from '../model/limits';
import { Cursor } from '../source/cursor';
import { SEE_INCLUDE } from '../source/includes';
import type { SourceReading } from '../source/read-source';
import type { Declaration, FunctionSyntax } from '../source/syntax';
import type { Token } from '../source/tokens';
import { isIntrinsic } from './intrinsics';

/** An error for each name that a declaration of another file would take over. */
export function capturesIn({ file, declarations, dialect }: SourceReading): Diagnostic[] {
  if (!file.parts) return [];
  const byName = (keep: (each: Declaration) => boolean): Map<string, Token> =>
    new Map(declarations.filter(keep).map(({ name }) => [name.text, name]));
  const constants = byName(({ kind }) => kind === 'constant');
  const overriding = byName(
    ({ kind, name }) => kind === 'function' && dialect.ownFirst && isIntrinsic(name.text, dialect),
  );
  if (constants.size + overriding.size === 0) return [];

  const [place, lineOf] = [placeIn(file), lineNamer(file)];
  const errors: Diagnostic[] = [];
  for (const each of declarations.filter((each) => each.kind === 'function')) {
    const here = partAt(file, each.name.start);
    for (const { use, name } of namesIn(each)) {
      const other = (use === 'variable' ? constants : overriding).get(name.text);
      const there = other && partAt(file, other.start);
      // A file that includes such a function asks for it.
      if (!there || there === here || (use === 'call' && here.reaches?.has(there))) continue;
      const where = `${lineOf(other)}${there.path === undefined ? ` of ${there.name}` : ''}`;
      const message =
        use === 'variable'
          ? `the constant ${quote(name.text)}, on ${where}, would take the place of this variable`
          : `the function ${quote(name.text)}, on ${where}, would take the place of this intrinsic`;
      const hint = use === 'variable' ? 'rename one of them' : 'rename that function';
      errors.push(place({ severity: 'error', message, hint, ...SEE_INCLUDE }, name));
      if (errors.length > LIMITS.diagnostics) return errors;
    }
  }
  return errors;
}

interface Name {
  readonly use: 'variable' | 'call';
  readonly name: Token;
}

/** Where a function declares a variable, and what it calls. By tokens, as we cannot read every body. */
function* namesIn({ params, loop, body }: FunctionSyntax): Generator<Name> {
  const declared = [...params.map(({ name }) => name), ...(loop ? [loop.counter, loop.bound] : [])];
  for (const name of declared) yield { use: 'variable', name };
  for (const phrase of loop?.tailBody ? [loop.tailBody, body] : [body]) {
    for (const cursor = new Cursor(phrase); !cursor.atEnd();) {
      const [before, name] = [cursor.last.text, cursor.next()];
      const after = cursor.peek().text;
      if (after === '(') yield { use: 'call', name };
      else if (after === 'in' || (after === ':' && ['let', 'mut'].includes(before))) {
        yield { use: 'variable', name };
      }
    }
  }
}
