import { quote } from '../diagnostic';
import { leavesOf } from '../expression';
import { formatExpr, formatReference, type Expr, type Param } from '../module';
import { suggest } from '../names';
import { extentOf } from '../shapes';
import { integerTypeOf } from '../types';
import type { Faults, Path } from './fault';

/** Reports each `@stride` that the signature rules out. `bound` is that of an `export kernel`. */
export function checkStrides(
  params: readonly Param[],
  bound: string | undefined,
  path: Path,
  { report }: Faults,
): void {
  params.forEach((array, index) => {
    const { name, stride } = array;
    const [why, hint] = (stride !== undefined && objectionTo(array, stride, params, bound)) || [];
    if (!why) return;
    const message = `${quote(name)} cannot have the stride ${quote(stride ?? '')}: ${why}`;
    report([...path, index, 'stride'], message, hint ?? 'remove the `@stride`');
  });
}

function objectionTo(
  array: Param,
  stride: string,
  params: readonly Param[],
  bound: string | undefined,
): [why: string, hint?: string] | undefined {
  const { name, shape = [], size } = array;
  const param = params.find((each) => each.name === stride);
  if (!param) {
    const names = params.map((each) => each.name);
    return ['there is no such parameter', suggest(stride, names)];
  }
  if (!integerTypeOf(param.type)) return ['that is not an integer', 'name an integer parameter'];
  if (stride === bound) return ["that is the kernel's bound"];
  if (shape.length < 2) {
    return ['it has no shape of two axes or more', `add \`// @shape ${name}: height, width\``];
  }
  if (size?.declared && formatExpr(size.declared) !== formatExpr(extentOf(array, params))) {
    return ['its size follows from its shape and its stride', 'remove the `@size`'];
  }
  const names = (expr: Expr): boolean => leavesOf(expr).map(formatReference).includes(stride);
  const measured = params.find(
    ({ shape: axes = [], size: { declared } = {} }) =>
      axes.some(names) || (declared?.kind === 'leaf' && names(declared)),
  );
  return measured && [`that is a length of ${quote(measured.name)}`];
}
