// The tests that come before an access or a division. Each works in `i64`, where nothing wraps.
import { scaleOf, type Access } from '../../body/operations';
import type { Term, TermOf } from '../../body/syntax';
import { canDeclare, elementOf, shapeOf } from '../../body/vectors';
import { byteSize, integerTypeOf, rangeOf, type IntegerType } from '../../model/types';
import { I64, type Frame, type Pointer, type Pure } from './frame';

/** The values of an access's parts. */
export interface Operands {
  readonly pointer: Pointer;
  readonly index: Pure;
  readonly count?: Pure;
}

/** Tests an access, and returns the index to make it with. */
export function guardAccess(frame: Frame, site: Term, access: Access, operands: Operands): string {
  const { pointer, index, count } = operands;
  const scale = scaleOf(access) ?? 1;
  const room = scale > 1 ? `${pointer.length} / ${scale}` : pointer.length;
  const test = (at: string, lanes: string | number): void => {
    const args = [at, lanes, room, pointer.array, frame.file.lineOf(site), 'record'];
    frame.add(`if overruns(${args.join(', ')}) ${frame.leave}`);
  };

  if (access.vector?.scattered) {
    const type = access.index?.type;
    const lanes = canDeclare(type) ? frame.hold(type, index, 'lanes') : index.text;
    test(`to_i64(reduce_min(${lanes}))`, 1);
    test(`to_i64(reduce_max(${lanes}))`, 1);
    return lanes;
  }
  const at = frame.hold(I64, { text: asIndex(access.index, index) }, 'at');
  const lanes = access.vector?.shape?.lanes ?? 1;
  test(at, count ? `active(to_i32(${count.text}), ${lanes})` : lanes);
  return at;
}

/** The compiler extends the sign of every index, but `to_i64` not that of an unsigned variable. */
export function asIndex(term: Term | undefined, { text }: Pure): string {
  const type = integerTypeOf(term?.type);
  const named = term?.kind === 'variable' || (term?.kind === 'integer' && term.constant);
  return named && type?.startsWith('u') && byteSize(type) < 8
    ? `to_i64(${text} + 0)`
    : `to_i64(${text})`;
}

/** Tests a division of integers, lane by lane if they are vectors. */
export function guardDivision(frame: Frame, site: TermOf<'binary'>, left: Pure, right: Pure): void {
  const { hint, type } = site;
  const lanes = shapeOf(type)?.lanes;
  const hinted = integerTypeOf(lanes ? elementOf(hint) : hint);
  const [dividends = [], divisors = []] = [left, right].map((operand) => {
    // In a variable of the hint's type, an operand gets the same hint as in the division.
    const held = hinted && canDeclare(hint) ? frame.hold(hint, operand, 'operand') : undefined;
    if (!lanes) return [held ?? operand.text];
    return Array.from({ length: lanes }, (_, lane) =>
      held
        ? `${held}[${lane}]`
        : `reduce_max(shuffle(${operand.text}, [${Array(lanes).fill(lane).join(', ')}]))`,
    );
  });
  const own = hinted ?? integerTypeOf(elementOf(type) ?? type) ?? 'i32';
  const unsigned = hinted?.startsWith('u');
  divisors.forEach((divisor, lane) => {
    const dividend = unsigned ? '0' : `to_i64(${dividends[lane] ?? 0})`;
    const args = [dividend, `to_i64(${divisor})`, lowestOf(own), frame.file.lineOf(site), 'record'];
    frame.add(`if traps(${args.join(', ')}) ${frame.leave}`);
  });
}

/** The lowest signed value of that width. No literal gives the lowest `i64`. */
function lowestOf(type: IntegerType): string {
  const { min } = rangeOf(type.replace('u', 'i') as IntegerType);
  return byteSize(type) < 8 ? String(min) : `below(${min + 1n})`;
}
