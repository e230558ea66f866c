// The tests that come before an access, a lane or a division. Each works in `i64`, where nothing wraps.
import { isUnsigned, elementsPerLane, type Access } from '../../body/operations';
import type { Term, TermOf } from '../../body/syntax';
import { canDeclare, elementOf, shapeOf } from '../../body/vectors';
import { byteSize, integerTypeOf, rangeOf, type IntegerType } from '../../model/types';
import { I64, type Frame, type Pointer, type Pure } from '../frame';

/** The values of an access's parts. */
export interface Operands {
  readonly pointer: Pointer;
  readonly index: Pure;
  readonly count?: Pure;
}

/** Tests an access, and returns the index to make it with. */
export function guardAccess(frame: Frame, site: Term, access: Access, operands: Operands): string {
  const { pointer, index, count } = operands;
  const scale = elementsPerLane(access) ?? 1;
  const room = scale > 1 ? `${pointer.length} / ${scale}` : pointer.length;
  const test = (at: string, lanes: string | number): void => {
    const args = [at, lanes, room, pointer.array, frame.file.lineOf(site), 'record'];
    frame.add(`if overruns(${args.join(', ')}) ${frame.leave}`);
  };

  if (access.vector?.scattered) {
    const type = access.index?.type;
    const lanes = canDeclare(type, frame.file.program.dialect)
      ? frame.hold(type, index, 'lanes')
      : index.text;
    test(`to_i64(reduce_min(${lanes}))`, 1);
    test(`to_i64(reduce_max(${lanes}))`, 1);
    return lanes;
  }
  const at = frame.hold(I64, { text: `to_i64(${index.text})` }, 'at');
  const lanes = access.vector?.shape?.lanes ?? 1;
  test(at, count ? `active(to_i32(${count.text}), ${lanes})` : lanes);
  return at;
}

/** Tests the index of a lane, and returns the one to take it with. */
export function guardLane(frame: Frame, site: TermOf<'index'>, index: string): string {
  const at = frame.hold(I64, { text: `to_i64(${index})` }, 'lane');
  const args = [at, shapeOf(site.object.type)?.lanes, frame.file.lineOf(site), 'record'];
  frame.add(`if lacks(${args.join(', ')}) ${frame.leave}`);
  return at;
}

/** Tests a division of integers, lane by lane if they are vectors. */
export function guardDivision(frame: Frame, site: TermOf<'binary'>, left: Pure, right: Pure): void {
  const { type } = site;
  const lanes = shapeOf(type)?.lanes;
  const [dividends = [], divisors = []] = [left, right].map((operand) => {
    const declarable = canDeclare(type, frame.file.program.dialect);
    const held = declarable ? frame.hold(type, operand, 'operand') : undefined;
    if (!lanes) return [held ?? operand.text];
    return Array.from({ length: lanes }, (_, lane) =>
      held
        ? `${held}[${lane}]`
        : `reduce_max(shuffle(${operand.text}, [${Array(lanes).fill(lane).join(', ')}]))`,
    );
  });
  const own = integerTypeOf(elementOf(type) ?? type) ?? 'i32';
  // Unsigned lanes that no variable can hold are divided as signed ones.
  const unsigned = isUnsigned(type) && canDeclare(type, frame.file.program.dialect);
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
