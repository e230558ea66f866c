import type { Complaint, Problem, Severity, Span } from '../model/diagnostic';
import { LIMITS, SEE_LIMITS } from '../model/limits';

export interface SourceFault extends Complaint {
  readonly span: Span;
}

/** Abandons the construct being parsed or, if that is beyond a limit, the whole file. */
export class SyntaxFault extends Error {
  readonly fault: SourceFault;

  constructor(
    span: Span,
    problem: Problem,
    readonly excess = false,
  ) {
    super(problem.message);
    this.fault = { ...problem, ...(excess ? SEE_LIMITS : {}), severity: 'error', span };
  }
}

/** Gives up the file, which may be huge, if a limit was found to be broken. */
export function refuseExcess(excess: Problem | undefined, span: Span): void {
  if (excess) throw new SyntaxFault(span, excess, true);
}

/** The faults of one file, less those that would never be shown: it can hold millions. */
export class SourceFaults {
  readonly all: SourceFault[] = [];
  readonly counts: Record<Severity, number> = { error: 0, warning: 0 };

  isFull(severity: Severity): boolean {
    return this.counts[severity] > LIMITS.diagnostics;
  }

  add(fault: SourceFault): void {
    if (this.isFull(fault.severity)) return;
    this.counts[fault.severity]++;
    this.all.push(fault);
  }
}
