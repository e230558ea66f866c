import { headerFileName } from '@ea/plugin-c';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Case } from '../case';

export interface Pointer {
  /** What it points to. */
  readonly type: string;
  /** That of the array or the out in the source, less any final underscores. */
  readonly name: string;
}

/** What a wrapper takes besides a row's arguments, which is all that the driver reads of a header. */
export interface Signature {
  /** The names of the row's own arguments. */
  readonly given: readonly string[];
  /** The outs that a row of another language leaves to the wrapper. */
  readonly buffers: readonly Pointer[];
  /** A `size_t` is the length of the array of that name. */
  readonly results: readonly Pointer[];
}

export function functionName({ module, call, spelling }: Case): string {
  return `ea_${module}_${spelling?.c ?? call}`;
}

export function signatureOf(row: Case, bindings: string): Signature {
  const header = readFileSync(join(bindings, headerFileName(row.module)), 'utf8');
  const list = new RegExp(`^static inline int ${functionName(row)}\\(([^)]*)\\)`, 'm').exec(
    header,
  )?.[1];
  if (list === undefined) throw new Error(`there is no ${functionName(row)}`);
  const params = Array.from(list.matchAll(/(\w+)\*? (\w+?)_*(, size_t \w+)?(?:,|$)/g), (match) => {
    const [, type = '', name = '', length] = match;
    return { type, name, isArray: length !== undefined };
  });
  const rest = params.slice(row.args.length, -1);
  return {
    given: params.slice(0, row.args.length).map(({ name }) => name),
    buffers: rest.filter(({ isArray }) => isArray),
    results: rest
      .filter(({ isArray }) => !isArray)
      .map(({ type, name }) => ({ type, name: name.replace(/_+used$/, '') })),
  };
}
