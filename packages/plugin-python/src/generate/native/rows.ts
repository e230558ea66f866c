// The loop of an export over the rows of a stack, and its call from a body.
import {
  cIf,
  commaList,
  cResultType,
  cString,
  cType,
  indented,
  RECORD,
  STACK_MESSAGES,
  wrappersOf,
  type CallPlan,
  type Code,
  type Form,
  type RawType,
  type Step,
} from '@ea/core';
import { variable, type CValues } from './values';

const NO_COMMA = { trailingComma: false };

/** The variable of a body that holds the array of returned values. No name of the plan's is spelled so. */
export const RETURNS = 'returns';

/** The extension's method that runs the loop for Python. */
export function loopName({ name }: CallPlan): string {
  return `loop_${name}`;
}

export function takesStacks(plan: CallPlan): boolean {
  return wrappersOf(plan).some(({ stack }) => stack);
}

export function paramType(type: RawType): string {
  return type.kind === 'pointer' ? 'void *' : cType(type.name);
}

function isReal(type: RawType): boolean {
  return type.kind === 'primitive' && type.name.startsWith('f');
}

/** The export's `ea_run`, and the method for it. */
export function printLoop({ name, signature: { params, returns }, twin }: CallPlan): Code {
  const result = returns?.kind === 'primitive' ? cResultType(returns.name) : 'void';
  const types = params.map(({ type }) => paramType(type));
  const [pointers, scalars] = [
    params.filter(({ type }) => type.kind === 'pointer'),
    params.filter(({ type }) => type.kind !== 'pointer'),
  ];
  const args = params.map((param) =>
    pointers.includes(param) ? `ea_next(&${variable(param.name)})` : variable(param.name),
  );
  const target = returns ? `*(${result} *)ea_next(&${RETURNS}) = ` : '';
  const mask = returns?.kind === 'primitive' && returns.name === 'bool' ? ' & 1' : '';
  const loop = (
    spelled: readonly string[],
    all: readonly string[],
    before?: Code,
    after?: Code,
  ): Code => [
    commaList(`typedef ${result} signature(`, spelled, ');', NO_COMMA),
    'signature *const kernel = (signature *)job->kernel;',
    'for (int64_t row = 0; row < count; row++) {',
    indented(before, commaList(`${target}kernel(`, all, `)${mask};`, NO_COMMA), after),
    '}',
    'return count;',
  ];
  const guarded =
    twin &&
    loop(
      [...types, 'int64_t *'],
      [...args, 'job->record'],
      `memset(job->record, 0, ${RECORD.lengths} * sizeof(int64_t));`,
      `if (job->record[${RECORD.fault}]) return row;`,
    );
  return [
    `static int64_t rows_${name}(void *context, const ea_cursor *at, int64_t count) {`,
    indented(
      'const ea_job *job = context;',
      // As copies they can stay in registers across the calls.
      [...pointers.map((each) => variable(each.name)), ...(returns ? [RETURNS] : [])].map(
        (cursor, index) => `ea_cursor ${cursor} = at[${index}];`,
      ),
      scalars.map(({ name: scalar, type }, index) => {
        const value = `job->scalars[${index}].${isReal(type) ? 'real' : 'integer'}`;
        return `const ${paramType(type)} ${variable(scalar)} = (${paramType(type)})${value};`;
      }),
      twin?.always ? guarded : [twin && cIf('job->record', guarded), loop(types, args)],
    ),
    '}',
    '',
    `EA_LOOP(${name})`,
  ];
}

/** The call step of a body that has a stack. `work` is that of one row. */
export function printWalk(
  plan: CallPlan,
  form: Form,
  { args, twin }: Step & { kind: 'call' },
  values: CValues,
  work: string,
): Code {
  const { params, returns } = plan.signature;
  const arrays = args.flatMap(({ kind, name }) => (kind === 'array' ? variable(name) : []));
  const scalars = params.flatMap(({ type }, index) => {
    if (type.kind === 'pointer') return [];
    const value = variable(args[index]?.name ?? '');
    return isReal(type) ? `{.real = ${value}}` : `{.integer = (int64_t)${value}}`;
  });
  const all = [...arrays, ...(returns ? [RETURNS] : [])];
  const given = scalars.length > 0 ? 'scalars' : 'NULL';
  const zeros = Array<string>(RECORD.lengths).fill('0');
  const condition = twin?.when?.map((each) => values.comparison(each)).join(' || ');
  const guarded = `(ea_job){twin, ${given}, record}`;
  const place = STACK_MESSAGES.row.map((part) => (typeof part === 'string' ? part : '%S')).join('');
  const names = [...(plan.twin?.arrays.map(cString) ?? []), 'NULL'];
  return [
    '{',
    indented(
      commaList('const ea_array arrays[] = {', all, '};'),
      scalars.length > 0 && commaList('const ea_scalar scalars[] = {', scalars, '};'),
      twin &&
        commaList(
          'int64_t record[] = {',
          [...zeros, ...twin.lengths.map((each) => values.value(each))],
          '};',
        ),
      `ea_job job = ${twin && !condition ? guarded : `{kernel, ${given}, NULL}`};`,
      condition && `if (${condition}) job = ${guarded};`,
      commaList(
        'const int64_t row = ea_walk(',
        [
          `rows_${plan.name}`,
          'job',
          '&stack',
          'arrays',
          String(all.length),
          '0',
          'ea_stack_size(&stack)',
          work,
        ],
        ');',
        NO_COMMA,
      ),
      'if (row < 0) goto done;',
      twin &&
        cIf(
          `record[${RECORD.fault}]`,
          commaList('static const char *const names[] = {', names, '};'),
          `PyObject *place = ea_in_row(${cString(`${form.name}: ${place}`)}, &stack, row);`,
          'const char *where = place ? PyUnicode_AsUTF8AndSize(place, NULL) : NULL;',
          'if (where) ea_raise_fault(where, names, record);',
          'Py_XDECREF(place);',
          'goto done;',
        ),
    ),
    '}',
  ];
}
