import type { ElementType } from '@ea/core';
import type { Globals } from './globals';
import type { Names } from './names';

/** What every part of a module's printer shares. */
export interface Context {
  readonly names: Names;
  readonly globals: Globals;
  /** The global that holds an element's dtype. */
  readonly dtype: (element: ElementType) => string;
  /** How a function's body reaches the raw functions. */
  readonly ffi: string;
}
