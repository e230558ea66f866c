import type { Term } from '../body/syntax';
import type { Span } from '../model/diagnostic';
import type { Condition, WorstCase } from '../model/module';
import type { Claim } from './algebra/claims';
import type { Polynomial } from './algebra/polynomial';
import type { Route } from './walk/route';
import type { Footprint } from './walk/trail';

/** The pointer needs `end` elements, unless one of the guards is false. */
export interface Need {
  readonly end: Polynomial;
  readonly guards: readonly Claim[];
}

/** Why something has no proof. */
export interface Obstacle {
  readonly reason: string;
  readonly span?: Span;
  /** What arrays hold decides which elements are touched. */
  readonly data?: boolean;
  /** A requirement that may remove the obstacle. It is never shown untried. */
  readonly remedy?: Condition;
  /** Every call that breaks the remedy goes wrong. */
  readonly certain?: boolean;
}

interface OnPointer {
  /** The export's parameter that the pointer is. */
  readonly param: string;
  /** Present if a call may well not make this access, or not where the verdict allows for. */
  readonly worstCase?: WorstCase;
  /** The same for two accesses that end at the same element. */
  readonly element?: string;
  /** Absent if the index is not understood, or does not count the array's own elements. */
  readonly footprint?: Footprint;
}

/** What one visit of an access, a division or a call has found. A helper's get one for each call. */
export type Verdict =
  | (OnPointer & {
      readonly kind: 'bounded';
      readonly site: Term;
      readonly need: Need;
      /** Where it ends in one pass of its loops, and how a call gets there. */
      readonly end: Polynomial;
      readonly route: Route;
      /** Whether it only moves with the counters of those loops. */
      readonly steady: boolean;
      /** How many elements an index of that type can reach. */
      readonly reach: bigint;
    })
  /** An access with no bound, or a pointer that goes where it cannot be followed. */
  | (OnPointer & {
      readonly kind: 'unbounded';
      readonly obstacle: Obstacle;
    })
  /** A division that cannot trap, or a lane or a shift that is in range. */
  | { readonly kind: 'defined'; readonly site: Term }
  /** Anything else that may go wrong: a division, a lane, a shift, recursion, a pointer of unknown origin. */
  | { readonly kind: 'hazard'; readonly site: Term; readonly obstacle: Obstacle };
