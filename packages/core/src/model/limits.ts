/** Bounds on input, far above real use, that keep every reader and printer within its stack. */
export const LIMITS = {
  /** Operators and parentheses nested in one expression. */
  expressionDepth: 100,
  /** Pointers to pointers in one type, and structs within structs. */
  typeDepth: 32,
} as const;
