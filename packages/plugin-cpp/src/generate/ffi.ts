import {
  cComment,
  cRawType,
  cString,
  docLines,
  folderMacro,
  indented,
  wrap,
  type Code,
  type ElementType,
  type ExportPlan,
  type GenerateOptions,
  type ModulePlan,
  type Signature,
} from '@ea/core';
import type { Names } from './names';
import { LAYOUT, packed } from './syntax';
import { elementType, rawResultType } from './types';

/** The struct of raw functions, and the function that loads the library and fills it, once. */
export function printFfi(plan: ModulePlan, names: Names, options: GenerateOptions): Code {
  const { detail, ffi, table } = names;
  const macro = folderMacro(plan.name);
  const wanted = [
    `.file = ${cString(plan.library)},`,
    `.fingerprint = ${plan.fingerprint ? cString(plan.fingerprint) : 'nullptr'},`,
    `.built_in = ${cString(options.libraryDirectory)},`,
    `#ifdef ${macro}`,
    `.folder = ${macro},`,
    '#else',
    '.header = __FILE__,',
    '#endif',
  ];
  const twins = plan.exports.flatMap((each) =>
    each.kind === 'call' && each.twin ? { member: names.twin(each.name), ...each.twin } : [],
  );
  const members = [
    ...plan.exports.map(({ name }) => ({ member: names.export(name), symbol: name })),
    ...twins,
  ];
  const load = [
    `${detail}::Library library({`,
    indented(wanted),
    '});',
    `${table} found{};`,
    members.map(({ member, symbol }) =>
      packed('library.resolve(', [`found.${member}`, cString(symbol)], ');'),
    ),
    'library.keep();',
    'return found;',
  ];
  return [
    cComment(['The C functions, which check nothing.']),
    `struct ${table} {`,
    indented(
      plan.exports.map((exported) => printExport(exported, names)),
      twins.length > 0 &&
        "// The wrappers' own: the same kernels, with guards on what is not proven.",
      twins.map(({ member, signature }) => printPointer(member, signature, names)),
    ),
    '};',
    '',
    cComment([
      'Loads the library on first use, from any thread. Every wrapper calls this; call it yourself',
      'to fail early.',
      '',
      '@throws std::runtime_error if the library is missing or stale. The next call tries again.',
    ]),
    `[[gnu::visibility("hidden")]] inline const ${table}& ${ffi}() {`,
    indented(
      // Out of line, so that all that is left in a wrapper is the test of the guard.
      `static const ${table} functions = []() __attribute__((cold, noinline)) {`,
      indented(load),
      '}();',
      'return functions;',
    ),
    '}',
  ];
}

function printExport(exported: ExportPlan, names: Names): Code {
  const { returns } = exported.signature;
  const isBool = returns?.kind === 'primitive' && returns.name === 'bool';
  const notes =
    exported.kind === 'raw'
      ? [...docLines(exported.doc), ...wrap(exported.reason, LAYOUT.width - 12)]
      : [];
  return [
    cComment(isBool ? [...notes, 'The result is a `bool` in its lowest bit.'] : notes),
    printPointer(names.export(exported.name), exported.signature, names),
  ];
}

function printPointer(member: string, signature: Signature, names: Names): Code {
  const spell = (element: ElementType): string => elementType(element, names);
  const { params, returns } = signature;
  const scope = names.scope(params);
  const result = returns?.kind === 'pointer' ? cRawType(returns, spell) : rawResultType(signature);
  return packed(
    `${result} (*${member})(`,
    params.map(({ name, type }) => `${cRawType(type, spell)} ${scope.of(name)}`),
    ');',
  );
}
