// Which inputs an export's lengths count, where its proven sizes do not say.
import { indexingBy, LINK } from '../body/indexing';
import { isOptional } from '../body/modes';
import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import { namedArrays } from '../plan/rules/collapse';
import { follows, outgrows } from '../plan/rules/growth';
import { mentions } from '../plan/rules/misread-lengths';
import { rulingOf } from '../plan/rules/ruling';
import type { Bindable } from '../plan/rules/support';
import type { Proof } from '../sizes/prove-body';

/** The export, with the lengths that count each input, if the rules would go wrong without them. */
export function withCounts(program: Program, exported: Bindable, { usual }: Proof): Bindable {
  const isOpen = ({ kind, out, size }: Bindable['params'][number]): boolean =>
    kind === 'pointer' && !out && !size?.declared && (!size?.proven || !!size.worstCase);
  if (!exported.params.some(isOpen)) return exported;
  const lengths = Array.from(namedArrays(exported), ([length, named]) => ({
    length,
    named,
    indexing: indexingBy(program, exported.name, length),
  }));
  const params = exported.params.map((param) => {
    if (!isOpen(param)) return param;
    const need = usual.get(param.name);
    const counts = lengths.filter(({ length, named, indexing }) => {
      const own = indexing.get(named.name)?.any;
      // With neither its place nor a proof to speak for it, an array needs the plainest index, unless
      // its rival is an output that has none.
      const isRoom =
        named.kind === 'pointer' &&
        named.type.mutable &&
        own === LINK.derived &&
        !mentions(named.size?.proven, length);
      const least = param === named || param.size?.proven || isRoom ? LINK.derived : LINK.direct;
      const link = indexing.get(param.name)?.read ?? LINK.none;
      if (link < least || (need && outgrows(need, length))) return false;
      // A named array that is indexed in step is no mere room. An input may go on beyond a capacity.
      const isCapacity = param !== named && own === LINK.direct;
      if (isCapacity && !follows(param.size?.proven, length)) return false;
      // An array that some mode has no use for may be passed empty.
      const body = reachOf(program, exported.name).bodies.get(exported.name);
      return !!body && !isOptional(body, param.name, named.name, length);
    });
    return { ...param, size: { ...param.size, countedBy: counts.map(({ length }) => length) } };
  });
  const counted = { ...exported, params };
  return decisionsOn(counted) === decisionsOn(exported) ? exported : counted;
}

function decisionsOn(exported: Bindable): string {
  const { collapses, sizes } = rulingOf(exported);
  const bounds = Array.from(sizes.values(), (size) => size.kind === 'open' && size.atMost);
  return JSON.stringify([[...collapses], bounds]);
}
