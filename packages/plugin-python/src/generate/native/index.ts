import {
  cString,
  generatedNotice,
  indented,
  laidOut,
  render,
  separated,
  wrappersOf,
  type Code,
  type GeneratedFile,
  type ModulePlan,
} from '@ea/core';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Names } from '../names';
import { LAYOUT } from '../syntax';
import { CBody } from './body';
import { dtypesOf } from './dtypes';
import { printFaultFunction } from './faults';
import { extensionName, SOURCE_FOLDER, sourcePath } from './layout';

const HEADERS = ['ea_call.h', 'ea_function.h', 'ea_module.h'];

export interface NativeSources {
  /** A digest of the C, and so of both the interface and the code that printed it. */
  readonly key: string;
  readonly files: readonly GeneratedFile[];
}

/** The C of a module's extension, and the headers that it includes. */
export function printNative(plan: ModulePlan, names: Names): NativeSources {
  const headers = HEADERS.map((name) => ({
    path: `${SOURCE_FOLDER}/${name}`,
    text: `// ${generatedNotice('@ea/plugin-python')}\n${readHeader(name)}`,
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
  const bodies = forms.map(({ exported, form, name }) =>
    laidOut(
      [`static EA_BODY(call_${name}) {`, new CBody(exported, form, plan.structs).print(), '}'],
      LAYOUT,
    ),
  );
  const table = forms.map(
    ({ form, name }) =>
      `{${cString(name)}, ${form.params.length}, ${dtypesOf(form).length}, call_${name}},`,
  );
  return separated([
    [`// ${generatedNotice('@ea/plugin-python', plan.name)}`, '#include "ea_module.h"'],
    forms.some(({ exported }) => exported.twin) && printFaultFunction(),
    ...bodies,
    ['const ea_form ea_forms[] = {', indented(table, '{0},'), '};'],
  ]);
}

function readHeader(name: string): string {
  return readFileSync(join(__dirname, '../../../support', name), 'utf8').replaceAll('\r\n', '\n');
}
