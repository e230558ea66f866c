import type { Problem } from './diagnostic';

/** Bounds on input, far above real use, that keep every reader and printer quick and within its stack. */
export const LIMITS = {
  sourceBytes: 8_388_608 as number, // 8 MiB
  sourceLines: 500_000,
  /** Files that one source includes, at any depth. They count towards its bytes and its lines. */
  includes: 255,
  includeDepth: 32,
  /** In one file, outside its bodies. */
  declarationTokens: 1_000_000,
  metadataBytes: 33_554_432 as number, // 32 MiB
  /** JSON values in one file. More could not be written within `metadataBytes`. */
  metadataValues: 2_000_000,
  /** Objects and arrays nested in one file. */
  metadataDepth: 200,
  /** In one file. */
  exports: 20_000,
  structs: 20_000,
  /** Constants, and functions that are not exported. */
  helpers: 20_000,
  /** Of one export or struct: its parameters, its fields, its requirements and its limits. */
  members: 255,
  /** Of one shape. NumPy 1 allows no more. */
  axes: 32,
  /** Characters in a name. */
  nameLength: 255,
  /** In one expression, once its constant parts are folded. */
  expressionOperators: 1000,
  /** In the text of one type or expression. */
  phraseTokens: 10_000,
  /** Braces, brackets and parentheses nested in one body. */
  blockDepth: 200,
  /** Blocks, `else if` and signs nested in one body, beyond which it is not read. */
  bodyDepth: 1000,
  /** Errors after which a file is read no further, and warnings that are shown of one file. */
  diagnostics: 100,
  /** Operators nested in one expression. */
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

/** For each message about input that is beyond one of these. */
export const SEE_LIMITS = { see: 'guarantees.md#limits-on-input' } as const;

export type List =
  'exports' | 'structs' | 'parameters' | 'requirements' | 'limits' | 'fields' | 'axes';

const LIST_LIMITS: Readonly<Record<List, number>> = {
  exports: LIMITS.exports,
  structs: LIMITS.structs,
  parameters: LIMITS.members,
  requirements: LIMITS.members,
  limits: LIMITS.members,
  fields: LIMITS.members,
  axes: LIMITS.axes,
};

/** What is wrong with a list of `count` items, if there are too many. */
export function listExcess(list: List, count: number): Problem | undefined {
  if (count <= LIST_LIMITS[list]) return undefined;
  const hint = list === 'exports' || list === 'structs' ? 'split the file' : 'use fewer';
  return { message: `there are more than ${LIST_LIMITS[list]} ${list}`, hint };
}

export function helperExcess(count: number): Problem | undefined {
  if (count <= LIMITS.helpers) return undefined;
  const message = `there are more than ${LIMITS.helpers} constants and private functions`;
  return { message, hint: 'split the file' };
}

export function nameExcess(name: string): Problem | undefined {
  if (name.length <= LIMITS.nameLength) return undefined;
  return { message: `this name has more than ${LIMITS.nameLength} characters`, hint: 'shorten it' };
}

export function phraseExcess(tokens: number): Problem | undefined {
  if (tokens <= LIMITS.phraseTokens) return undefined;
  return { message: `this has more than ${LIMITS.phraseTokens} tokens`, hint: 'shorten it' };
}
