// Whether a body bears out its export's `@inplace`.
import { bodyOf } from '../analysis/independence/effort';
import { clobberedInputs } from '../analysis/independence/in-place';
import { survey, tallyOf } from '../analysis/layout';
import type { Program } from '../body/program';
import { quote, type Finding } from '../model/diagnostic';
import { formatExpr, type Export, type Param } from '../model/module';
import { factorsOf } from '../model/shapes';

/** An error for each array that would give another result if it were written over its input. */
export function checkInplaceBody(program: Program, exported: Export): Finding[] {
  const { name, params } = exported;
  const pairs = new Map(
    params.flatMap((each) => (each.inplace ? [[each.name, [each.inplace]]] : [])),
  );
  if (pairs.size === 0) return [];
  const clobbered = clobberedInputs(program, name, pairs, params);
  return params.flatMap((param): Finding[] => {
    if (param.inplace === undefined) return [];
    const [written, input] = [quote(param.name), quote(param.inplace)];
    const why = clobbered.get(param.name)?.length
      ? `it may use an element of ${input} after writing that of ${written}`
      : needsZeros(program, exported, param) &&
        `it may read or leave the zeros that ${written} starts with, and would find ${input} there`;
    if (!why) return [];
    const message = `${quote(name)} cannot write ${written} over ${input}: ${why}`;
    const hint = 'remove the `@inplace`; or, if the result is the same, add `// @unchecked`';
    return [
      {
        severity: 'error',
        message,
        hint,
        see: 'shapes.md#inplace',
        export: name,
        param: param.name,
      },
    ];
  });
}

/** False only if what an out holds before the call cannot show in the result. */
function needsZeros(
  program: Program,
  exported: Export,
  { name, out, shape, size }: Param,
): boolean {
  if (!out || size?.filled) return false;
  // What lies beyond a filter's count is no part of its result.
  if (out.count) {
    const tally = tallyOf(bodyOf(program, exported.name), name);
    const counted = tally && (tally.kind === 'element' ? tally.array : 'return');
    if (formatExpr(out.count) === counted) return false;
  }
  // The form refuses a negative factor of the cap, as it would a negative axis.
  const axes = shape ?? factorsOf(out.cap);
  const params = exported.params.map((each) =>
    each.name === name ? { ...each, shape: axes } : each,
  );
  const { contentsOf } = survey(program, { ...exported, params }, new Set());
  const orders = shape || axes.length < 2 ? [axes] : [axes, axes.toReversed()];
  return !orders.some((each) => contentsOf(name, each) === 'replaced');
}
