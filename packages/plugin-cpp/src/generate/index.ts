import {
  cComment,
  cNamesIn,
  docLines,
  generatedNotice,
  moduleSummary,
  planFor,
  render,
  separated,
  wrappersOf,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type Module,
  type ModulePlan,
} from '@ea/core';
import { createHash } from 'node:crypto';
import { FEATURES } from './features';
import { printFfi } from './ffi';
import { printFunction } from './function';
import { likelyMacros, MIN_AND_MAX, restoreMacros, suspendMacros } from './macros';
import { ALIASES, headerFileName, Names } from './names';
import { supportFor } from './support';
import { LAYOUT } from './syntax';
import { printStruct } from './types';

/** `<name>.hpp`, which needs only the standard library and, at run time, the kernels' library. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const text = render(printHeader(planFor(module, FEATURES), options), LAYOUT);
  return [{ path: headerFileName(module.name), text }];
}

/** The standard names that wrappers may use, by header. */
const STANDARD_NAMES = {
  algorithm: ['min', 'max'],
  array: ['array'],
  iterator: ['ssize'],
  span: ['span'],
  tuple: ['tuple'],
  utility: ['move'],
  vector: ['vector'],
};

function printHeader(plan: ModulePlan, options: GenerateOptions): Code {
  const names = new Names(plan);
  const { detail, namespace } = names;
  const definitions = printDefinitions(plan, names, options);
  const support = supportFor(definitions, detail);
  const macros = likelyMacros(definitions);
  const contents = separated([
    `namespace ${detail} {`,
    support.code,
    `}  // namespace ${detail}`,
    suspendMacros(macros),
    definitions,
    restoreMacros(macros),
  ]);
  const used = cNamesIn(definitions);
  const standard = Object.entries(STANDARD_NAMES).flatMap(([header, members]) =>
    members.some((member) => used.has(`std::${member}`)) ? header : [],
  );
  const includes = [...new Set([...support.includes, ...standard, 'cstddef', 'cstdint'])].sort();

  const digest = createHash('sha256').update(render(contents, LAYOUT)).digest('hex').slice(0, 12);
  const guard = `EA_${plan.name}_${digest}_HPP`;
  return separated([
    [`// ${generatedNotice('@ea/plugin-cpp', plan.name)}`, `#ifndef ${guard}`, `#define ${guard}`],
    ['#if __cplusplus < 202002L', '#error "this header needs C++20: pass -std=c++20"', '#endif'],
    suspendMacros(MIN_AND_MAX),
    includes.map((header) => `#include <${header}>`),
    [
      cComment(docLines(plan.doc?.trim() || moduleSummary(plan.name))),
      `namespace ${namespace} {`,
      '// Named after its contents, so that the linker never merges two versions of this header.',
      `inline namespace v${digest} {`,
    ],
    contents,
    [`}  // namespace v${digest}`, `}  // namespace ${namespace}`],
    restoreMacros(MIN_AND_MAX),
    '#endif',
  ]);
}

function printDefinitions(module: ModulePlan, names: Names, options: GenerateOptions): Code {
  const definitions = separated([
    ...module.structs.map((struct) => printStruct(struct, names)),
    printFfi(module, names, options),
    [
      '// Each shared object keeps its own copy of these, and so calls the library that it found.',
      '#pragma GCC visibility push(hidden)',
    ],
    ...module.exports.flatMap((exported) =>
      exported.kind === 'call'
        ? wrappersOf(exported).map((form) => printFunction(exported, form, { module, names }))
        : [],
    ),
    '#pragma GCC visibility pop',
  ]);
  const used = cNamesIn(definitions);
  const aliases = ALIASES.filter((alias) => used.has(names.alias(alias))).map((alias) => {
    const [name, original] = [names.alias(alias), `${names.detail}::${alias}`];
    if (name === alias) return `using ${original};`;
    return alias === 'Integer' || alias === 'Real'
      ? `template <class Type> using ${name} = ${original}<Type>;`
      : `using ${name} = ${original};`;
  });
  return separated([aliases, definitions]);
}
