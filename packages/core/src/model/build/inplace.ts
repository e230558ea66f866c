import { quote } from '../diagnostic';
import { leavesOf } from '../expression';
import type { Param } from '../module';
import { suggest } from '../names';
import { formatShape } from '../shapes';
import { formatType } from '../types';
import type { Faults, Path } from './fault';

/** Reports each `@inplace` that the signature alone rules out. */
export function checkInplace(params: readonly Param[], path: Path, { report }: Faults): void {
  params.forEach((written, index) => {
    const { name, inplace } = written;
    if (inplace === undefined) return;
    const [why, hint] = objectionTo(written, inplace, params) ?? [];
    if (!why) return;
    const message = `${quote(name)} cannot be written over ${quote(inplace)}: ${why}`;
    report([...path, index, 'inplace'], message, hint ?? 'remove the `@inplace`');
  });
}

function objectionTo(
  written: Param,
  over: string,
  params: readonly Param[],
): [why: string, hint?: string] | undefined {
  const input = params.find(({ name }) => name === over);
  if (!input) {
    const names = params.map(({ name }) => name);
    return ['there is no such parameter', suggest(over, names)];
  }
  const usage = 'write `// @inplace <array that is written>: <input>`';
  if (input === written) return ['they are one parameter', usage];
  if (written.type.kind !== 'pointer' || !written.type.mutable) {
    return [`${quote(written.name)} is neither an out nor \`*mut\``, usage];
  }
  if (input.type.kind !== 'pointer' || input.out) {
    return [`${quote(over)} is not an input array`, usage];
  }
  const [element, other] = [formatType(written.type.to), formatType(input.type.to)];
  if (element !== other) return [`one holds ${quote(element)}, and the other ${quote(other)}`];
  if (written.type.restrict || input.type.restrict) {
    const restricted = quote(written.type.restrict ? written.name : over);
    const why = `${restricted} is \`restrict\`, which promises that they never share memory`;
    return [why, 'remove `restrict`, or the `@inplace`'];
  }
  if (written.out && written.shape?.length === 0) return ['it is returned as a scalar'];
  const shapes = new Set(
    [written, input].flatMap(({ shape }) => (shape ? formatShape(shape) : [])),
  );
  if (!written.out && shapes.size > 1) {
    return ['no array has both their shapes', `make ${quote(written.name)} an out`];
  }
  if ((written.stride ?? input.stride) && (written.stride !== input.stride || shapes.size > 1)) {
    return ['they must have one shape and one stride'];
  }
  const counted = params.flatMap(({ out }) => (out?.count ? leavesOf(out.count) : []));
  if (counted.some((each) => each.kind === 'element' && each.array === written.name)) {
    return [`${quote(written.name)} holds a count`];
  }
  if (input.inplace !== undefined) return [`${quote(over)} leaves the signature itself`];
  const first = params.find(({ inplace }) => inplace === over);
  return first && first !== written ? [`${quote(first.name)} already is`] : undefined;
}
