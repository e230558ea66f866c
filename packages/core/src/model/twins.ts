// What a guarded twin and its callers agree on. A released library depends on every number here.
import { ofFile } from './diagnostic';
import { hasTwin, type Module } from './module';
import { OWN_SYMBOL_PREFIX } from './names';

export function twinSymbol(exported: string): string {
  return `${OWN_SYMBOL_PREFIX}twin_${exported}`;
}

/**
 * A twin takes its export's parameters and then a record, which is an array of `i64`. These are its
 * places. The caller sets the lengths, one for each pointer in order, and zeros before them.
 */
export const RECORD = {
  /** Stays 0 unless a guard stops the call. */
  fault: 0,
  line: 1,
  /** The place of the array's length. */
  array: 2,
  index: 3,
  length: 4,
  lengths: 5,
} as const;

/**
 * The record's `line` holds a line's number below this. In an included file, the multiple of this
 * that is added counts, from 1, to the name in the twin's `arrays` that goes after the number.
 */
export const FILE_STEP = 1_000_000;

/**
 * @internal What a twin's names are filled up with, after those of its pointers. Twins share their
 * helpers, so a file has the same place for all of them.
 */
export function fileNames({ exports, includes }: Module): string[] {
  if (!includes) return [];
  const pointers = exports
    .filter(hasTwin)
    .map(({ params }) => params.filter(({ type }) => type.kind === 'pointer').length);
  return [...Array<string>(Math.max(0, ...pointers)).fill(''), ...includes.map(ofFile)];
}

/** What a twin leaves in the record's `fault`. */
export const FAULT_CODES = { index: 1, division: 2, overflow: 3, recursion: 4, lane: 5 } as const;

export type FaultKind = keyof typeof FAULT_CODES;
