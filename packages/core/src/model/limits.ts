/** Bounds on input, far above real use, that keep every reader and printer within its stack. */
export const LIMITS = {
  /** Operators and parentheses nested in one expression. */
  expressionDepth: 100,
  /** Pointers to pointers in one type, and structs within structs. */
  typeDepth: 32,
  /** Steps of reasoning about one export's body, after which its sizes stay unproven. */
  proofSteps: 300_000,
  /** Steps spent on one inequality. */
  searchSteps: 400,
  /** Inequalities remembered at one point of a body. */
  facts: 200,
  /** Characters in the normal form of an integer that is followed through a body. */
  valueLength: 600,
  /** Statements, operators and calls that a walk of a body may be inside at once. */
  walkDepth: 300,
} as const;
