import {
  cChooseTwin,
  commaList,
  cResultType,
  cString,
  indented,
  isIntegerType,
  RECORD,
  type CallPlan,
  type Code,
  type Form,
  type PrimitiveType,
  type Result,
  type Step,
} from '@ea/core';
import { pythonType } from '../types';
import { paramType, printWalk, RETURNS } from './rows';
import { variable, type CValues } from './values';

const NO_COMMA = { trailingComma: false };

/**
 * Calls the kernel or its twin, without the GIL unless the call is known to be small. `leave` ends
 * the body once an error is set.
 */
export function printCall(
  plan: CallPlan,
  form: Form,
  step: Step & { kind: 'call' },
  values: CValues,
  leave: string,
): Code {
  if (values.isStacked) return printWalk(plan, form, step, values, workOf(plan, form));
  const [{ args, twin }, { params, returns }] = [step, plan.signature];
  const result = returns?.kind === 'primitive' ? cResultType(returns.name) : 'void';
  const types = params.map(({ type }) => paramType(type));
  const texts = args.map(({ kind, name }, index) => {
    if (kind === 'array') return values.address(name);
    const type = types[index] ?? '';
    return `${type.includes('int') ? `(${type})` : ''}${variable(name)}`;
  });
  const target = returns ? `${twin?.when ? '' : `${result} `}returned = ` : '';
  const held = `args, ${form.params.length}`;
  const call = (callee: string, spelled: readonly string[], all: readonly string[]): Code => [
    commaList(
      `typedef ${result} signature(`,
      spelled.length > 0 ? spelled : ['void'],
      ');',
      NO_COMMA,
    ),
    `PyThreadState *thread = ea_release_gil(${workOf(plan, form)}, ${held});`,
    commaList(`${target}((signature *)${callee})(`, all, ');', NO_COMMA),
    `ea_retake_gil(thread, ${held});`,
  ];
  if (!twin) return call('kernel', types, texts);

  const zeros = Array<string>(RECORD.lengths).fill('0');
  const arrays = [...(plan.twin?.arrays.map(cString) ?? []), 'NULL'];
  const guarded = [
    commaList(
      'int64_t record[] = {',
      [...zeros, ...twin.lengths.map((each) => values.value(each))],
      '};',
    ),
    call('twin', [...types, 'int64_t *'], [...texts, 'record']),
    `if (record[${RECORD.fault}]) {`,
    indented(
      commaList('static const char *const arrays[] = {', arrays, '};'),
      `ea_raise_fault(${cString(form.name)}, arrays, record);`,
      leave,
    ),
    '}',
  ];
  return cChooseTwin(twin, (each) => values.comparison(each), {
    declaration: returns && `${result} returned;`,
    guarded,
    plain: call('kernel', types, texts),
  });
}

/** A generous guess: all the elements, as many times as any integer argument could ask for. */
function workOf({ unknownSizes, openEnded }: CallPlan, { params, steps }: Form): string {
  if (unknownSizes.length > 0 || openEnded) return 'INFINITY';
  const sizes = [
    ...params.flatMap(({ kind, name }) => (kind === 'array' ? [name] : [])),
    ...steps.flatMap((step) => (step.kind === 'allocate' && !step.scratch ? [step.array] : [])),
  ].map((array) => `${variable(array)}.size`);
  const integers = params.filter((param) => param.kind === 'scalar' && isIntegerType(param.type));
  // The work of a product of matrices grows faster than their elements do.
  const axes = steps.flatMap((step) => {
    const source = step.kind === 'define' && step.value.kind === 'leaf' && step.value.leaf;
    const isAxis = source && source.kind === 'length' && source.measure !== undefined;
    return isAxis ? [variable(step.local)] : [];
  });
  const repeats = [
    ...integers.map(({ name }) => `ea_repeats(${variable(name)})`),
    ...(axes.length > 0 ? [`ea_repeats(${axes.reduce((a, b) => `ea_max(${a}, ${b})`)})`] : []),
  ];
  const elements = ['1.0', ...sizes].join(' + ');
  return repeats.length > 0 ? [`(${elements})`, ...repeats].join(' * ') : elements;
}

/** Puts a new reference to the results, or NULL, after `prefix`. */
export function printResults(prefix: string, results: readonly Result[], values: CValues): Code {
  const objects = results.map((result) => objectOf(result, values));
  if (objects.length <= 1) return `${prefix}${objects[0] ?? 'Py_NewRef(Py_None)'};`;
  const format = `"(${'N'.repeat(objects.length)})"`;
  return commaList(`${prefix}Py_BuildValue(`, [format, ...objects], ');', NO_COMMA);
}

function objectOf(result: Result, values: CValues): string {
  if (values.isStacked) return rowsOf(result, values);
  if (result.kind === 'returned') {
    return numberOf(result.type === 'bool' ? 'returned & 1' : 'returned', result.type);
  }
  const { element, scalar, trimTo } = result;
  const array = variable(result.name);
  if (element.kind === 'primitive' && values.isVariable(result.name)) {
    return numberOf(array, element.name);
  }
  if (scalar) return `ea_${element.kind === 'struct' ? 'first' : 'first_number'}(&${array})`;
  if (!trimTo) return `Py_NewRef(${array}.object)`;
  return `ea_${result.shapeOf ? 'shaped' : 'view'}(&${array}, ${values.shape(result, trimTo)})`;
}

function rowsOf(result: Result, values: CValues): string {
  if (result.kind === 'returned') return `Py_NewRef(${RETURNS}.object)`;
  const array = variable(result.name);
  return result.trimTo
    ? `ea_row_starts(&stack, &${array}, ${values.shape(result, result.trimTo)})`
    : `Py_NewRef(${array}.object)`;
}

function numberOf(value: string, type: PrimitiveType): string {
  switch (pythonType(type)) {
    case 'bool':
      return `PyBool_FromLong(${value})`;
    case 'float':
      return `PyFloat_FromDouble(${value})`;
    case 'int':
      return `PyLong_From${type === 'u64' ? 'Unsigned' : ''}LongLong(${value})`;
  }
}
