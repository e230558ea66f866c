import type { Bindable } from './support';

/** The pairs of the caller's arrays, one of them written, that no `restrict` keeps apart. */
export function aliasesOf({ params }: Bindable): [string, string][] {
  const arrays = params
    .filter((param) => param.kind === 'pointer')
    .filter(({ out, type }) => !out && !type.restrict);
  return arrays.flatMap((first, index) =>
    arrays
      .slice(index + 1)
      .filter((second) => first.type.mutable || second.type.mutable)
      .map((second): [string, string] => [first.name, second.name]),
  );
}
