/** Bounds on input, far above real use, that keep every reader and printer quick and within its stack. */
export const LIMITS = {
  sourceBytes: 8 * 2 ** 20,
  metadataBytes: 32 * 2 ** 20,
  /** In one file. */
  exports: 20_000,
  structs: 20_000,
  /** Of one export or struct: its parameters, its fields, and its requirements. */
  members: 255,
  /** Characters in a name. */
  nameLength: 255,
  /** In one expression, once its constant parts are folded. */
  expressionOperators: 1000,
  /** Braces, brackets and parentheses nested in one body. */
  blockDepth: 200,
  /** Errors after which a file is read no further, and warnings that are shown of one file. */
  diagnostics: 100,
  /** Operators and parentheses nested in one expression. */
  expressionDepth: 100,
  /** Pointers to pointers in one type, and structs within structs. */
  typeDepth: 32,
  /** Steps of reasoning about one export's body, after which its sizes stay unproven. */
  proofSteps: 100_000,
  /** Steps spent on one inequality. */
  searchSteps: 200,
  /** Inequalities drawn from one new one. */
  inferences: 60,
  /** Inequalities remembered at one point of a body. */
  facts: 200,
  /** Characters in the normal form of an integer that is followed through a body. */
  valueLength: 600,
  /** Statements, operators and calls that a walk of a body may be inside at once. */
  walkDepth: 300,
} as const;
