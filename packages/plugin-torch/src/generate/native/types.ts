import type { ElementType } from '@ea/core';
import { scalarType } from '@ea/plugin-cpp';

/** The C++ type of a tensor's elements. */
export function itemType(element: ElementType): string {
  if (element.kind === 'struct') throw new Error(`no tensor holds ${element.name}`);
  return element.name === 'f16' ? 'ea_torch::Half' : scalarType(element.name);
}
