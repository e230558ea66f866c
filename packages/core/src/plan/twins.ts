import { hasTwin } from '../model/module';
import { twinSymbol } from '../model/twins';
import type { Ruling } from './rules/ruling';
import type { CallPlan, RawPointer, Signature } from './plan';
import { unknownSizes } from './rules/input-sizes';

const RECORD_TYPE: RawPointer = {
  kind: 'pointer',
  mutable: true,
  to: { kind: 'primitive', name: 'i64' },
};

const UNGUARDED = {
  unchecked:
    'It is marked `@unchecked`, so a call that goes out of range or divides by zero crashes.',
  unread:
    'Its body could not be read, so a call that goes out of range or divides by zero crashes.',
};

/** What covers the calls of an export that its proof does not, or what is left unchecked. */
export function planGuard(
  { exported, sizes, outs }: Ruling,
  { params, returns }: Signature,
  files: readonly string[],
): Pick<CallPlan, 'twin' | 'unguarded' | 'unknownSizes'> {
  const { name, guard } = exported;
  const pointers = exported.params.filter((param) => param.kind === 'pointer');
  if (hasTwin(exported)) {
    let record = 'record';
    while (params.some((param) => param.name === record)) record += '_';
    const signature = { params: [...params, { name: record, type: RECORD_TYPE }], returns };
    const arrays = [...pointers.map((param) => param.name), ...files.slice(pointers.length)];
    const twin = { symbol: twinSymbol(name), signature, arrays, always: guard?.calls === 'all' };
    return { twin, unknownSizes: [] };
  }
  if (!guard?.missing) return { unknownSizes: unknownSizes(sizes) };

  const open = pointers.filter(({ name: array, size }) => {
    const ruled = sizes.get(array) ?? outs.find((out) => out.name === array);
    return !size?.proven || ruled?.worstCase;
  });
  return { unguarded: UNGUARDED[guard.missing], unknownSizes: open.map((param) => param.name) };
}
