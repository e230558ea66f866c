// Whether a body bears out its export's `@inplace`.
import { isAppendedTo } from '../analysis/independence/appending';
import { bodyOf } from '../analysis/independence/effort';
import { clobberedInputs } from '../analysis/independence/in-place';
import type { Program } from '../body/program';
import type { Body } from '../body/syntax';
import { quote, type Finding } from '../model/diagnostic';
import type { Export, Param } from '../model/module';
import { isDataDependent } from '../plan/rules/outs';

/** An error for each array that would give another result if it were written over its input. */
export function checkInplaceBody(program: Program, { name, params }: Export): Finding[] {
  const pairs = new Map(
    params.flatMap((each) => (each.inplace ? [[each.name, [each.inplace]]] : [])),
  );
  if (pairs.size === 0) return [];
  const clobbered = clobberedInputs(program, name, pairs);
  return params.flatMap((param): Finding[] => {
    const why = objectionTo(param, Boolean(clobbered.get(param.name)?.length), () =>
      bodyOf(program, name),
    );
    if (!why) return [];
    const message = `${quote(name)} cannot write ${quote(param.name)} over ${quote(param.inplace ?? '')}: ${why}`;
    const hint = 'remove the `@inplace`; or, if the result is the same, add `// @unchecked`';
    return [{ severity: 'error', message, hint, export: name, param: param.name }];
  });
}

function objectionTo(
  { name, inplace, out, size }: Param,
  clobbers: boolean,
  body: () => Body,
): string | undefined {
  if (inplace === undefined) return undefined;
  const [written, input] = [quote(name), quote(inplace)];
  if (clobbers) return `it may use an element of ${input} after writing that of ${written}`;
  if (!out || size?.filled) return undefined;
  // What lies beyond a filter's count is no part of its result.
  if (out.count && isDataDependent(out.count) && isAppendedTo(body(), name)) return undefined;
  return `it may read or leave the zeros that ${written} starts with, and would find ${input} there`;
}
