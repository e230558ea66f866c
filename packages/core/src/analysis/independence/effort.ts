import type { Program } from '../../body/program';
import { Unprovable, type Body, type TermOf } from '../../body/syntax';
import { quote, type Span } from '../../model/diagnostic';
import { LIMITS } from '../../model/limits';

/** Bounds the time and the stack of one walk through an export and its helpers. */
export class Effort {
  private left: number = LIMITS.proofSteps;
  private depth = 0;

  spend(steps: number, at?: Span): void {
    this.left -= steps;
    if (this.left < 0) throw new Unprovable('it is too long to follow', at);
  }

  nested<Result>(at: Span | undefined, work: () => Result): Result {
    this.spend(1, at);
    if (++this.depth > LIMITS.walkDepth) throw new Unprovable('its calls go too deep', at);
    const result = work();
    this.depth--;
    return result;
  }
}

/** Throws Unprovable unless the function can be followed. */
export function bodyOf(program: Program, name: string, call?: TermOf<'call'>): Body {
  const body = program.body(name);
  if (!body || (call && call.args.length !== body.params.length)) {
    throw new Unprovable(`${quote(name)} is not understood`, call);
  }
  if (body.obscure) throw body.obscure;
  return body;
}
