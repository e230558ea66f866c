import { FINGERPRINT_SYMBOL } from '../model/names';
import { FAULT_CODES, RECORD } from '../model/twins';
import { byteSize, type PrimitiveType } from '../model/types';
import { elementSize, numbersIn } from '../plan/elements';
import type { ArrayTerms, ModulePlan, RawType } from '../plan/plan';
import { cInteger, cResultType, cString, cType } from '../print/c';
import { indented, render, separated, type Code } from '../print/code';
import { contentsToTry } from './outcome';
import type { Subject } from './subjects';

/** Between the zeros and the ones that arrays are filled with, so that a threshold goes both ways. */
const FLOAT_ARGUMENT = '0.5';

const ROLES = { input: 'INPUT', 'in-place': 'IN_PLACE', out: 'OUT', filled: 'FILLED' } as const;
const CALLEES = { within: 'TWIN', beyond: 'TWIN_BEYOND_LIMITS' } as const;

/** The generated half of the harness: see `support/verify.h`. No user's name is an identifier in it. */
export function printHarness(module: ModulePlan, subjects: readonly Subject[]): string {
  const entries = subjects.map(({ plan, trials }, index) => {
    const { arrays } = plan.contract;
    const fields = [
      ...[
        cString(plan.name),
        plan.twin ? cString(plan.twin.symbol) : 'NULL',
        `invoke_${index}`,
        arrays.length,
        arrays.length > 0 ? `arrays_${index}` : 'NULL',
      ],
      ...[trials[0]?.scalars.size ?? 0, trials.length, `calls_${index}`, contentsToTry(plan)],
    ];
    return `{${fields.join(', ')}},`;
  });
  const code = separated([
    '#include "verify.h"',
    ...subjects.flatMap((subject, index) => [
      invoker(subject, index),
      arrayTable(module, subject.plan.contract.arrays, index),
      callTable(subject, index),
    ]),
    ['const struct subject subjects[] = {', indented(entries), '};'],
    [
      `const size_t subject_count = ${subjects.length};`,
      `const size_t record_fault = ${RECORD.fault}, record_lengths = ${RECORD.lengths};`,
      `const int64_t recursion_fault = ${FAULT_CODES.recursion};`,
      `const char *const fingerprint_symbol = ${cString(FINGERPRINT_SYMBOL)};`,
      `const char *const fingerprint = ${module.fingerprint ? cString(module.fingerprint) : 'NULL'};`,
    ],
  ]);
  return render(code, { indent: '  ', width: 100 });
}

function invoker({ plan: { signature, contract, twin }, trials }: Subject, index: number): Code {
  const scalars = [...(trials[0]?.scalars.keys() ?? [])];
  const spell = (type: RawType): string => (type.kind === 'pointer' ? 'void *' : cType(type.name));
  const args = signature.params.map(({ name, type }) => {
    if (type.kind === 'pointer')
      return `arrays[${contract.arrays.findIndex((each) => each.name === name)}]`;
    return `(${spell(type)})${scalars.includes(name) ? `scalars[${scalars.indexOf(name)}]` : FLOAT_ARGUMENT}`;
  });
  const result =
    signature.returns?.kind === 'primitive' ? cResultType(signature.returns.name) : 'void';
  const params = signature.params.map(({ type }) => spell(type));
  const call = (types: readonly string[], values: readonly string[]): string =>
    `((${result} (*)(${types.join(', ') || 'void'}))function)(${values.join(', ')});`;
  return [
    `static void invoke_${index}(any_function function, void *const *arrays, const int64_t *scalars, int64_t *record) {`,
    indented(
      '(void)arrays, (void)scalars, (void)record;',
      twin
        ? [
            `if (record) ${call([...params, 'int64_t *'], [...args, 'record'])}`,
            `else ${call(params, args)}`,
          ]
        : call(params, args),
    ),
    '}',
  ];
}

function arrayTable(module: ModulePlan, arrays: readonly ArrayTerms[], index: number): Code {
  const rows = arrays.map(({ role, element }) => {
    const fields = numbersIn(element, module).map(
      ({ offset, type }) => `{${offset}, ${byteSize(type)}, ${kindOf(type)}}`,
    );
    const list = `(const struct field[]){${fields.join(', ')}}`;
    return `{${ROLES[role]}, ${elementSize(element, module)}, ${fields.length}, ${list}},`;
  });
  return (
    rows.length > 0 && [`static const struct array arrays_${index}[] = {`, indented(rows), '};']
  );
}

function callTable({ trials }: Subject, index: number): Code {
  const rows = trials.map(({ lengths, scalars, twin }) => [
    ...[...lengths, ...scalars.values()].map(cInteger),
    twin ? CALLEES[twin] : 'EXPORT',
  ]);
  const lines = rows.map((row) => `${row.join(', ')},`);
  return [`static const int64_t calls_${index}[] = {`, indented(lines), '};'];
}

function kindOf(type: PrimitiveType): string {
  if (type === 'bool') return 'BOOLEAN';
  return type.startsWith('f') ? 'FLOATING' : 'INTEGER';
}
