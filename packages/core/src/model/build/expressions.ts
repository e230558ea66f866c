import { quote } from '../diagnostic';
import type { Expr } from '../module';
import { ExpressionError, parseExpression } from '../parse-expression';
import type { Faults, Path } from './fault';
import { beforeCall, type Scope } from './references';

/** What the parts of one export are built with. */
export interface Context {
  readonly faults: Faults;
  readonly scope: Scope;
}

/** A number of elements that is known before the call. */
export function buildElements(
  text: string,
  what: string,
  path: Path,
  context: Context,
): Expr | undefined {
  const { scope, faults } = context;
  const expr = attempt(what, path, context, () => parseExpression(text, beforeCall(scope)));
  if (expr?.kind === 'integer' && expr.value < 0n) {
    faults.report(path, `${what} is negative: ${quote(text)}`, 'it counts elements');
  }
  return expr;
}

/** Reports an ExpressionError as a fault in `what`. */
export function attempt<Result>(
  what: string,
  path: Path,
  { faults }: Context,
  parse: () => Result,
): Result | undefined {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    const { problem, span, excess } = error;
    const message = `in ${what}: ${problem.message}`;
    if (excess) faults.giveUp(path, message, 'shorten it', span);
    const hint = 'use integers, integer parameters, constants, `+ - * / %` and `( )`';
    faults.report(path, message, problem.hint ?? hint, span);
    return undefined;
  }
}
