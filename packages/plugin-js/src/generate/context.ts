import type { ElementType, ModulePlan } from '@ea/core';
import type { Names } from './names';

/** What the printers of one module share. */
export interface Context {
  readonly plan: ModulePlan;
  readonly names: Names;
  /** Spells a name of the support code, and notes that it is used. */
  readonly helper: (name: string) => string;
}

/** The support code's description of a type. */
export function elementOf({ kind, name }: ElementType, { helper, names }: Context): string {
  return kind === 'struct' ? `${names.struct(name)}$struct` : helper(name.toUpperCase());
}
