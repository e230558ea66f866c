import { quote } from '../diagnostic';
import { formatExpr, type Param } from '../module';
import { extentOf } from '../shapes';
import { buildElements, type Context } from './expressions';
import type { Path } from './fault';

/** The parameter with its axes. An input that declares no size gets what they span for one. */
export function withShape(
  param: Param,
  texts: readonly string[] | undefined,
  at: Path,
  context: Context,
): Param {
  if (!texts) return param;
  const { name, out, size } = param;
  const path = [...at, 'shape'];
  const objection = objectionTo(param);
  if (objection) {
    context.faults.report(
      path,
      `${quote(name)} cannot have a shape: ${objection[0]}`,
      objection[1],
    );
    return param;
  }

  const what = `the shape of ${quote(name)}`;
  const shape = texts.flatMap(
    (text, index) =>
      buildElements(text, `an axis of ${quote(name)}`, [...path, index], context) ?? [],
  );
  const params = [...(param.stride ? context.scope.params : [])].flatMap(([name, { type }]) =>
    type ? { name, type } : [],
  );
  const extent = extentOf({ ...param, shape }, params);
  // Parsing that holds it to the limits of any other expression.
  const product =
    shape.length === texts.length && buildElements(formatExpr(extent), what, at, context);
  if (!product) return param;
  return { ...param, shape, size: out ? size : { ...size, declared: size?.declared ?? product } };
}

function objectionTo({ type, out, size }: Param): [why: string, hint: string] | undefined {
  if (type.kind !== 'pointer') return ['it is not a pointer', 'name a pointer'];
  if (out?.count) return ['its count makes it as long as the call decides', 'remove the `@shape`'];
  if (size?.unknown === 'declared') return ['its size is `unknown`', 'remove the `@size`'];
  return undefined;
}
