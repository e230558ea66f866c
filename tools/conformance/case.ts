import type { FaultKind, Refusal } from '@ea/core';
import type { Argument, ItemType, Value } from './values';

/** What some languages cannot express. A driver says which it has, and runs every such case. */
export type Capability = 'aliasing' | 'defaults' | 'f16' | 'structs' | 'untyped' | Arrays;

/** Each language has one of the two: arrays with axes, or flat ones. */
type Arrays = 'shapes' | 'slices';

/** `type` is an argument of the wrong type, which a compiler would refuse where there is one. */
export type RefusalKind = Refusal['kind'] | FaultKind | 'type';

export interface Case {
  readonly about: string;
  /** The fixture. */
  readonly module: string;
  /** The wrapper's name: an export, or one with `_into` or `_inplace` after it. */
  readonly call: string;
  /** By language, the wrapper's name where it cannot be `call`. */
  readonly spelling?: Readonly<Record<string, string>>;
  readonly args: readonly Argument[];
  /** All the results. An `_into` form's arrays are views of its last arguments. */
  readonly returns?: readonly Value[];
  /** Its one array is a view of the first argument. */
  readonly inplace?: boolean;
  /** In place of results. The message must start with `call`, and hold each of `mentions`. */
  readonly refused?: { readonly kind: RefusalKind; readonly mentions: readonly string[] };
  /** An input overlaps a buffer, so the kernel is given a copy of it. */
  readonly copies?: boolean;
  /** Trailing arguments are left to their defaults. */
  readonly usesDefaults?: boolean;
  /** What the export needs that the row's values do not show. */
  readonly needs?: readonly Capability[];
  /** Nothing guards the call, so the wrapper is `unsafe` in a language that has the word. A program
   * may still say so of a wrapper that `formerly` was. */
  readonly unchecked?: boolean | 'formerly';
}

export type Row = Omit<Case, 'module'>;

export function inModule(module: string, rows: readonly Row[]): Case[] {
  return rows.map((row) => ({ module, ...row }));
}

export function refused(kind: RefusalKind, ...mentions: string[]): Case['refused'] {
  return { kind, mentions };
}

export function needsOf({
  args,
  returns = [],
  usesDefaults,
  needs: hidden = [],
}: Case): Capability[] {
  const needs = [...args, ...returns].flatMap((value): Capability[] => {
    if (value.kind === 'slice') return ['aliasing'];
    if (value.kind === 'untyped') return ['untyped'];
    return needsOfType(value.kind === 'written' ? value.array.type : value.type);
  });
  return [...needs, ...hidden, ...(usesDefaults ? (['defaults'] as const) : [])];
}

function needsOfType(type: ItemType): Capability[] {
  if (typeof type === 'object') return ['structs'];
  return type === 'f16' ? ['f16'] : [];
}
