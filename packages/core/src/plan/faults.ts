import { FAULT_CODES, type FaultKind } from '../model/twins';

/** A number from the twin's record, or the name of the array at fault. */
export interface FaultDetail {
  readonly of: 'array' | 'index' | 'length' | 'line';
}

/** One way in which a guard stops a call. */
export interface Fault {
  readonly kind: FaultKind;
  readonly code: number;
  /** It follows the wrapper's name and a colon. */
  readonly message: readonly (string | FaultDetail)[];
}

function fault(kind: FaultKind, text: string): Fault {
  const message = text
    .split(/\{(\w+)\}/)
    .map((part, at) => (at % 2 === 0 ? part : { of: part as FaultDetail['of'] }))
    .filter((part) => part !== '');
  return { kind, code: FAULT_CODES[kind], message };
}

/** The text of every fault, so that all languages say the same. */
export const FAULTS: readonly Fault[] = [
  fault('index', 'index {index} is out of range for `{array}`, of length {length}, on line {line}'),
  fault('division', 'integer division by zero on line {line}'),
  fault('overflow', 'dividing {index} by -1 overflows on line {line}'),
  fault('recursion', 'the recursion is too deep on line {line}'),
  fault('lane', 'lane {index} is out of range for a vector of {length}, on line {line}'),
];

/** Stands for the array where a kernel goes through a pointer that it was never given. */
export const NO_ARRAY = 'null';
