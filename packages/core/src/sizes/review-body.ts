import type { Program } from '../body/program';
import type { Problem, Span } from '../model/diagnostic';
import type { Export } from '../model/module';
import type { Proof } from './prove-export';

export interface BodyWarning extends Problem {
  readonly span: Span;
}

/** The export as its body shows it to be, and what is doubtful in that body. */
export function reviewBody(
  _program: Program,
  exported: Export,
  _proof: Proof,
): { exported: Export; warnings: BodyWarning[] } {
  return { exported, warnings: [] };
}
