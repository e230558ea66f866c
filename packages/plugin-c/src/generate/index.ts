import {
  C_LAYOUT,
  cComment,
  cSharedStruct,
  docLines,
  functionSection,
  generatedNotice,
  laidOut,
  moduleSummary,
  planFor,
  rawOnlyNote,
  render,
  separated,
  withoutMacros,
  wrappersOf,
  type Code,
  type Feature,
  type GeneratedFile,
  type GenerateOptions,
  type Listed,
  type Module,
} from '@ea/core';
import { createHash } from 'node:crypto';
import { printFfi } from './ffi';
import { headerFileName, Names } from './names';
import { fill, supportFor } from './support';
import { printWrapper } from './wrapper';

export const FEATURES: readonly Feature[] = ['guards', 'overlaps', 'scalars', 'inplace', 'buffers'];

/** `<name>.h`, which needs only the C library and the kernels' library or archive. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const plan = planFor(module, FEATURES);
  const names = new Names(plan);
  // Two versions of a header may be in one program, and each then loads for itself.
  const table = render(printFfi(names, '', options), C_LAYOUT);
  const version = createHash('sha256').update(table).digest('hex').slice(0, 12);
  const listed: Listed[] = [];
  const definitions = separated([
    ...plan.structs.map((struct) => {
      const fields = names.scope(struct.fields);
      const spell = { field: (name: string) => fields.of(name), type: names.type };
      return [cComment(docLines(struct.doc)), cSharedStruct(struct, names.of(struct.name), spell)];
    }),
    laidOut(printFfi(names, names.helper(`v${version}`), options), C_LAYOUT),
    ...plan.exports.flatMap((each) =>
      each.kind === 'call'
        ? wrappersOf(each).map((form) => laidOut(printWrapper(each, form, names, listed), C_LAYOUT))
        : [],
    ),
  ]);
  const support = supportFor(definitions, names);
  const width = C_LAYOUT.width - ' * '.length;
  const contents = [functionSection(listed, width), rawOnlyNote(plan, `${names.ffi}()`, width)];
  const path = headerFileName(module.name);
  const header = fill('module.h', {
    NOTICE: generatedNotice('@ea/plugin-c', plan.name),
    DOCUMENTATION: cComment([
      '@file',
      ...docLines(plan.doc?.trim() || moduleSummary(plan.name)),
      ...contents.flatMap((lines) => (lines.length > 0 ? ['', ...lines] : [])),
    ]),
    GUARD: `EA_${plan.name}_${version}_H`,
    INCLUDES: support.includes,
    CONTENTS: separated([support.code, withoutMacros(definitions)]),
    NEXT: includeNext(plan.name, path),
  });
  return [{ path, text: render(header, C_LAYOUT) }];
}

/** The pragma keeps `-pedantic` quiet about `#include_next`. */
function includeNext(module: string, path: string): Code {
  if (path !== `${module}.h`) return '// This file has a name that hides no standard header.';
  return [
    "// CMake's target defines this if the system has a header of this name, which this one hides.",
    `#ifdef EA_INCLUDE_NEXT_${module}`,
    '#pragma GCC system_header',
    `#if __has_include_next(<${path}>)`,
    `#include_next <${path}>`,
    '#endif',
    '#endif',
  ];
}
