import { isUnsigned } from '../../body/operations';
import type { TermOf } from '../../body/syntax';
import { selectorOf } from '../../body/undefined';
import { canDeclare, elementOf, primitive } from '../../body/vectors';
import type { Type } from '../../model/types';
import { I32, type Frame, type Pure } from '../frame';
import { enclosed } from '../numbers';

/**
 * A shift whose count may be negative, or the width or more. Such a count shifts every bit out, as
 * in NumPy. `shift` spells the operation itself, for a count that is in range.
 */
export function anyShift(
  frame: Frame,
  site: TermOf<'binary'>,
  given: Pure,
  shift: (count: Pure) => Pure,
): Pure {
  const { program, helpers } = frame.file;
  const { type = I32, right } = site;
  const countType = right.type ?? type;
  const keep = (each: Type, value: Pure): string =>
    canDeclare(each, program.dialect) ? frame.hold(each, value, 'shift') : enclosed(value);
  const constant = (of: Type, value: bigint): string => {
    const number = helpers.constant(elementOf(of) ?? of, value);
    if (of.kind !== 'vector') return number;
    return `${canDeclare(of, program.dialect) ? helpers.splat(of) : 'splat'}(${number})`;
  };
  const count = keep(countType, given);
  const most = constant(countType, (selectorOf(site)?.end ?? 1n) - 1n);
  // The widest count in range leaves only the sign, which is what a signed `>>` should give.
  const keepsSign = site.operator.endsWith('>>') && !isUnsigned(type);

  if (type.kind === 'vector') {
    const fits = `(${count} .& ${most}) .== ${count}`;
    const { text } = shift({ text: `select(${fits}, ${count}, ${most})` });
    return { text: keepsSign ? `(${text})` : `select(${fits}, ${text}, ${constant(type, 0n)})` };
  }
  const wide = frame.hold(primitive('bool'), { text: `(${count} & ${most}) != ${count}` }, 'wide');
  frame.add(`if ${wide} { ${count} = ${most} }`);
  const result = frame.hold(type, shift({ text: count }));
  if (!keepsSign) frame.add(`if ${wide} { ${result} = 0 }`);
  return { text: result };
}
