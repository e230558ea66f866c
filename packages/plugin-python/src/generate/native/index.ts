import {
  cString,
  generatedNotice,
  indented,
  laidOut,
  render,
  ROWS_HEADER,
  separated,
  wrappersOf,
  type Code,
  type GeneratedFile,
  type ModulePlan,
} from '@ea/core';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ROOT } from '../../root';
import type { Names } from '../names';
import { LAYOUT } from '../syntax';
import { CBody } from './body';
import { dtypesOf } from './dtypes';
import { printFaultFunction } from './faults';
import { extensionName, SOURCE_FOLDER, sourcePath } from './layout';
import { loopName, printLoop, takesStacks } from './rows';

const SUPPORT = join(ROOT, 'support');
const HEADERS = ['ea_call.h', 'ea_function.h', 'ea_module.h'].map((name) => join(SUPPORT, name));
const STACK_HEADERS = [join(SUPPORT, 'ea_stacks.h'), ROWS_HEADER];

export interface NativeSources {
  /** A digest of the C, and so of both the interface and the code that printed it. */
  readonly key: string;
  readonly files: readonly GeneratedFile[];
}

/** The C of a module's extension, and the headers that it includes. */
export function printNative(plan: ModulePlan, names: Names): NativeSources {
  const headers = [...HEADERS, ...(hasRows(plan) ? STACK_HEADERS : [])].map((path) => ({
    path: `${SOURCE_FOLDER}/${basename(path)}`,
    text: `// ${generatedNotice('@ea/plugin-python')}\n${readHeader(path)}`,
  }));
  const code = render(printForms(plan, names), LAYOUT);
  const texts = [code, ...headers.map(({ text }) => text)];
  const key = createHash('sha256').update(texts.join('')).digest('hex');
  const ending = [
    '',
    `const char ea_key[] = ${cString(key)};`,
    '',
    `PyMODINIT_FUNC PyInit_${extensionName(plan.name)}(void) { return PyModuleDef_Init(&ea_module); }`,
  ];
  const source = { path: sourcePath(plan.name), text: code + render(ending, LAYOUT) };
  return { key, files: [source, ...headers] };
}

function printForms(plan: ModulePlan, names: Names): Code {
  const forms = plan.exports
    .filter((exported) => exported.kind === 'call')
    .flatMap((exported) =>
      wrappersOf(exported).map((form) => ({ exported, form, name: names.form(form).name })),
    );
  const stacking = plan.exports.filter((each) => each.kind === 'call').filter(takesStacks);
  const bodies = forms.flatMap(({ exported, form, name }) => {
    const body = (isStacked: boolean): Code =>
      new CBody(exported, form, plan.structs, isStacked).print();
    const functions = form.stack
      ? [
          [`static inline EA_BODY(plain_${name}) {`, body(false), '}'],
          [`static EA_APART EA_BODY(stacked_${name}) {`, body(true), '}'],
          `EA_EITHER(${name})`,
        ]
      : [[`static EA_BODY(body_${name}) {`, body(false), '}']];
    return functions.map((each) => laidOut(each, LAYOUT));
  });
  const loops = stacking
    .map(loopName)
    .map((name) => `{${cString(name)}, ${name}, METH_VARARGS, NULL},`);
  const table = forms.map(
    ({ form, name }) =>
      `{${cString(name)}, ${form.params.length}, ${dtypesOf(form).length}, body_${name}},`,
  );
  return separated([
    [
      `// ${generatedNotice('@ea/plugin-python', plan.name)}`,
      '#include "ea_module.h"',
      hasRows(plan) && '#include "ea_stacks.h"',
    ],
    forms.some(({ exported }) => exported.twin) && printFaultFunction(),
    ...stacking.map((each) => laidOut(printLoop(each), LAYOUT)),
    ...bodies,
    ['const ea_form ea_forms[] = {', indented(table, '{0},'), '};'],
    ['PyMethodDef ea_loops[] = {', indented(loops, '{0},'), '};'],
  ]);
}

function hasRows({ exports }: ModulePlan): boolean {
  return exports.some(
    (each) =>
      each.kind === 'call' && wrappersOf(each).some(({ stack, strided }) => stack ?? strided),
  );
}

function readHeader(path: string): string {
  return readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
}
