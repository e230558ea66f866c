import {
  cComment,
  cNamesIn,
  docLines,
  functionSection,
  generatedNotice,
  laidOut,
  moduleSummary,
  planFor,
  rawOnlyNote,
  render,
  separated,
  wrappersOf,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type Listed,
  type Module,
  type ModulePlan,
} from '@ea/core';
import { cIncludes } from '@ea/core/toolchain';
import { createHash } from 'node:crypto';
import { FEATURES } from './features';
import { printLoading, printTable } from './ffi';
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

/** MSVC would warn of what is meant for GCC and clang, and those of the casts in the loader's C. */
const QUIET = {
  start: [
    '#if defined(_MSC_VER) && !defined(__clang__)',
    '#pragma warning(push)',
    '#pragma warning(disable : 4068 5030)',
    '#else',
    '#pragma GCC diagnostic push',
    '#pragma GCC diagnostic ignored "-Wold-style-cast"',
    '#endif',
  ],
  end: [
    '#if defined(_MSC_VER) && !defined(__clang__)',
    '#pragma warning(pop)',
    '#else',
    '#pragma GCC diagnostic pop',
    '#endif',
  ],
};

function printHeader(plan: ModulePlan, options: GenerateOptions): Code {
  const names = new Names(plan);
  const { detail, namespace } = names;
  const listed: Listed[] = [];
  const own = printDefinitions(plan, names, options, listed);
  // The definitions may be megabytes, so they are searched once.
  const used = cNamesIn(own);
  const aliases = printAliases(names, used);
  const definitions = separated([aliases, own]);
  const support = supportFor([aliases, [...used]], detail);
  const macros = likelyMacros([aliases, [...used]]);
  const contents = separated([
    `namespace ${detail} {`,
    support.code,
    `}  // namespace ${detail}`,
    suspendMacros(macros),
    definitions,
    restoreMacros(macros),
  ]);
  const standard = Object.entries(STANDARD_NAMES).flatMap(([header, members]) =>
    members.some((member) => used.has(`std::${member}`)) ? header : [],
  );
  const includes = [...support.includes, ...standard, 'cstddef', 'cstdint'];

  const digest = createHash('sha256').update(render(contents, LAYOUT)).digest('hex').slice(0, 12);
  const guard = `EA_${plan.name}_${digest}_HPP`;
  const width = LAYOUT.width - '// '.length;
  const opening = [
    [generatedNotice('@ea/plugin-cpp', plan.name)],
    functionSection(listed, width).map((line, at) =>
      at > 0 ? line : `Functions of \`${namespace}\`:`,
    ),
    rawOnlyNote(plan, `${names.ffi}()`, width),
  ];
  return separated([
    separated(
      opening.map((lines) => lines.map((line) => `// ${line}`)),
      '//',
    ),
    [`#ifndef ${guard}`, `#define ${guard}`],
    [
      '#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)',
      '#error "this header needs C++20: pass -std=c++20"',
      '#endif',
    ],
    suspendMacros(MIN_AND_MAX),
    cIncludes(includes),
    QUIET.start,
    [
      cComment(docLines(plan.doc?.trim() || moduleSummary(plan.name))),
      `namespace ${namespace} {`,
      '// Named after its contents, so that the linker never merges two versions of this header.',
      `inline namespace v${digest} {`,
    ],
    contents,
    [`}  // namespace v${digest}`, `}  // namespace ${namespace}`],
    QUIET.end,
    restoreMacros(MIN_AND_MAX),
    '#endif',
  ]);
}

function printDefinitions(
  module: ModulePlan,
  names: Names,
  options: GenerateOptions,
  listed: Listed[],
): Code {
  return separated([
    ...module.structs.map((struct) => printStruct(struct, names)),
    laidOut(printTable(module, names), LAYOUT),
    [
      '// Each shared object keeps its own copy of these, and so calls the library that it found.',
      '#pragma GCC visibility push(hidden)',
    ],
    laidOut(printLoading(module, names, options), LAYOUT),
    ...module.exports.flatMap((exported) =>
      exported.kind === 'call'
        ? wrappersOf(exported).map((form) =>
            laidOut(printFunction(exported, form, { module, names }, listed), LAYOUT),
          )
        : [],
    ),
    '#pragma GCC visibility pop',
  ]);
}

function printAliases(names: Names, used: ReadonlySet<string>): Code {
  return ALIASES.filter((alias) => used.has(names.alias(alias))).map((alias) => {
    const [name, original] = [names.alias(alias), `${names.detail}::${alias}`];
    if (name === alias) return `using ${original};`;
    return alias === 'Integer' || alias === 'Real'
      ? `template <class Type> using ${name} = ${original}<Type>;`
      : `using ${name} = ${original};`;
  });
}
