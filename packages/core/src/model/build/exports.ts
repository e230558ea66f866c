import { quote } from '../diagnostic';
import { isOutput, type DocumentArg, type DocumentExport } from '../document';
import { holds } from '../expression';
import { LIMITS } from '../limits';
import type { Condition, Export, Expr, Param, ParamSize } from '../module';
import { OWN_SYMBOL_PREFIX } from '../names';
import { parseComparison, parseExpression } from '../parse-expression';
import { formatType, integerTypeOf, type Type } from '../types';
import { buildDefault } from './defaults';
import { attempt, buildElements, type Context } from './expressions';
import { reportRepeats, type Faults, type Path } from './fault';
import { checkInplace } from './inplace';
import { afterCall, beforeCall, type Scope } from './references';
import { withShape } from './shapes';
import { checkStrides } from './strides';
import { buildType } from './structs';

/** Parses and checks one export. The result is only meaningful if nothing was reported. */
export function buildExport(
  document: DocumentExport,
  path: Path,
  { constants, structs }: Pick<Scope, 'constants' | 'structs'>,
  faults: Faults,
): Export {
  const { report } = faults;
  const { name, doc, args, kernel, guard, backward, parallel, elementwise } = document;
  if (name.startsWith(OWN_SYMBOL_PREFIX)) {
    report([...path, 'name'], `names that start with \`${OWN_SYMBOL_PREFIX}\` are reserved`);
  }
  reportRepeats(args, 'parameter', [...path, 'args'], faults);

  const typeAt = (text: string, ...keys: Path): Type | undefined =>
    buildType(text, structs, [...path, ...keys], faults);
  const types = args.map((arg, index) => typeAt(arg.type, 'args', index, 'type'));
  const returns =
    typeof document.return_type === 'string'
      ? typeAt(document.return_type, 'return_type')
      : undefined;
  const bound = types.at(-1);
  if (kernel && !integerTypeOf(bound)) {
    report([...path, 'kernel'], "a kernel's last parameter must be its integer bound");
  }

  const scoped = args.map(
    (arg, index) => [arg.name, { type: types[index], output: isOutput(arg) }] as const,
  );
  const context = { faults, scope: { constants, structs, returns, params: new Map(scoped) } };
  const params = args.flatMap((arg, index) => {
    const type = types[index];
    const at = [...path, 'args', index];
    return type ? [withShape(buildParam(arg, type, at, context), arg.shape, at, context)] : [];
  });
  if (params.length === args.length) {
    checkStrides(params, kernel && args.at(-1)?.name, [...path, 'args'], faults);
    checkInplace(params, [...path, 'args'], faults);
  }
  const conditions = (key: 'requires' | 'limits'): Condition[] | undefined =>
    document[key]?.flatMap(
      (text, index) => buildRequirement(text, [...path, key, index], context) ?? [],
    );
  const [requires = [], limits] = [conditions('requires'), conditions('limits')];
  const built = { name, doc, params, returns, kernel, requires, limits, guard, backward, parallel };
  return {
    ...built,
    ...(elementwise && { elementwise }),
    ...(document.open_ended && { openEnded: true }),
  };
}

/** Whether a type or an expression of the export is long enough to be beyond a limit. */
export function hasLongText({
  args,
  return_type,
  requires = [],
  limits = [],
}: DocumentExport): boolean {
  const isLong = (text?: string | null): boolean => (text?.length ?? 0) > LIMITS.typeDepth;
  return (
    [return_type, ...requires, ...limits].some(isLong) ||
    args.some(({ type, cap, count, size, shape = [] }) =>
      [type, cap, count, size?.declared, size?.proven, ...shape].some(isLong),
    )
  );
}

function buildParam(arg: DocumentArg, type: Type, path: Path, context: Context): Param {
  let value: Param['default'];
  if (arg.default !== undefined) {
    const built = buildDefault(arg.default, type, context.scope.constants);
    if (typeof built === 'object')
      context.faults.report([...path, 'default'], built.message, built.hint);
    else value = built;
  }
  return {
    name: arg.name,
    type,
    out: buildOut(arg, type, path, context),
    size: buildSize(arg, type, [...path, 'size'], context),
    default: value,
    ...(arg.stride !== undefined && { stride: arg.stride }),
    ...(arg.inplace !== undefined && { inplace: arg.inplace }),
  };
}

function buildOut(arg: DocumentArg, type: Type, path: Path, context: Context): Param['out'] {
  const { scope, faults } = context;
  const { report } = faults;
  const { name, cap, count, clobbers } = arg;
  if (!isOutput(arg)) {
    if (typeof (cap ?? count) === 'string') {
      const hint = `write \`out ${name}: ...\`, or give an input's size with \`// @size ${name}: <elements>\``;
      report(path, `${quote(name)} has a cap or a count but is not an out`, hint);
    }
    return undefined;
  }
  if (arg.output === false || arg.direction === 'in') {
    report([...path, 'direction'], `\`output\` and \`direction\` of ${quote(name)} disagree`);
  }
  if (type.kind !== 'pointer' || !type.mutable) {
    const hint = `write \`*mut ${formatType(type.kind === 'pointer' ? type.to : type)}\``;
    report([...path, 'type'], `the out ${quote(name)} is ${quote(arg.type)}, not \`*mut\``, hint);
  }
  if (typeof cap !== 'string') {
    const hint = `say how many elements to allocate: \`out ${name}: ${formatType(type)} [cap: <elements>]\``;
    report(path, `the out ${quote(name)} has no cap`, hint);
    return undefined;
  }

  const capExpr = buildElements(cap, `the cap of ${quote(name)}`, [...path, 'cap'], context);
  const countExpr =
    typeof count === 'string'
      ? attempt(`the count of ${quote(name)}`, [...path, 'count'], context, () =>
          parseExpression(count, afterCall(scope)),
        )
      : undefined;
  const stranger = clobbers?.find((each) => scope.params.get(each)?.output !== false);
  if (stranger !== undefined) {
    const message = `${quote(name)} clobbers ${quote(stranger)}, which is not an input`;
    report([...path, 'clobbers'], message, 'name an input');
  }
  return capExpr && { cap: capExpr, count: countExpr, ...(clobbers && { clobbers }) };
}

function buildSize(
  arg: DocumentArg,
  type: Type,
  path: Path,
  context: Context,
): ParamSize | undefined {
  const { name, size } = arg;
  if (!size) return undefined;
  if (type.kind !== 'pointer') {
    context.faults.report(
      path,
      `${quote(name)} is not a pointer, so it has no size`,
      'name a pointer',
    );
  } else if (isOutput(arg) && (size.declared ?? size.unknown) !== undefined) {
    context.faults.report(
      path,
      `the size of the out ${quote(name)} is its cap`,
      'remove the `@size`',
    );
  }
  const elements = (key: 'declared' | 'proven'): Expr | undefined => {
    const text = size[key];
    if (text === undefined) return undefined;
    return buildElements(text, `the size of ${quote(name)}`, [...path, key], context);
  };
  const { worst_case: worstCase, counted_by: countedBy, filled, unknown } = size;
  const stranger = countedBy?.find((each) => !integerTypeOf(context.scope.params.get(each)?.type));
  if (stranger !== undefined) {
    const message = `${quote(name)} is counted by ${quote(stranger)}, which is not an integer parameter`;
    context.faults.report([...path, 'counted_by'], message, 'name one');
  }
  const [declared, proven] = [elements('declared'), elements('proven')];
  const rare = { ...(countedBy && { countedBy }), ...(size.within_lines && { withinLines: true }) };
  return { declared, proven, worstCase, ...rare, filled, unknown };
}

function buildRequirement(text: string, path: Path, context: Context): Condition | undefined {
  const { scope, faults } = context;
  const condition = attempt('the requirement', path, context, () =>
    parseComparison(text, beforeCall(scope)),
  );
  // A limit is the prover's, and one that is never met only leaves every call without its proof.
  const isWritten = path.at(-2) === 'requires';
  if (isWritten && condition && holds(condition, () => undefined) === false) {
    faults.report(path, `the requirement ${quote(text)} is never met`, 'compare a parameter');
  }
  return condition;
}
