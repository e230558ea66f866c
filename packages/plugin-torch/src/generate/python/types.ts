import { pythonType, type Globals } from '@ea/plugin-python';
import type { FormParam } from '@ea/core';
import type { SchemaArgument } from '../schema/model';
import { isBase } from '../ops/schemas';

const KINDS: Readonly<Record<string, string>> = { i: 'int', u: 'uint', f: 'float' };

/** The name in `torch` of a primitive type's dtype: `float32`. */
function dtypeName(type: string): string {
  return type.replace(/^[iuf]/, (kind) => KINDS[kind] ?? kind);
}

export function dtype(type: string, globals: Globals): string {
  return `${globals.use('torch')}.${dtypeName(type)}`;
}

export function argumentHint(param: FormParam, { type }: SchemaArgument, globals: Globals): string {
  return globals.use(
    param.kind === 'array' || isBase(type, 'Tensor') ? 'Tensor' : pythonType(param.type),
  );
}

/** The type of that many tensors: nothing, one bare, or a tuple. */
export function tensorsHint(count: number, globals: Globals): string {
  if (count === 0) return 'None';
  const tensors = Array<string>(count).fill(globals.use('Tensor')).join(', ');
  return count === 1 ? tensors : `${globals.use('tuple')}[${tensors}]`;
}
