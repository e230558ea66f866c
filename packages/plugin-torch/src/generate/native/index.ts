import {
  cComment,
  cString,
  docLines,
  generatedNotice,
  indented,
  Namer,
  render,
  separated,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
  type PrimitiveType,
} from '@ea/core';
import {
  isReserved,
  LAYOUT,
  likelyMacros,
  namespaceOf,
  packed,
  restoreMacros,
  suspendMacros,
} from '@ea/plugin-cpp';
import { createHash } from 'node:crypto';
import { filesOf, RUNTIME } from '../layout';
import type { Gradient, Library, Operator } from '../ops/operator';
import { printSchema } from '../schema/model';
import { printFunction } from './function';
import { Kernel } from './kernel';
import { itemType } from './types';

/** The header that libtorch programs include, and the source of the native library. */
export function printNative(library: Library, options: GenerateOptions): GeneratedFile[] {
  const { plan, operators } = library;
  const files = filesOf(plan.name);
  const own = operators.flatMap((each) => (isExport(each) ? each.plan.name : []));
  const names = new Namer(own, isReserved);
  const functions = operators.map((each) => {
    const name = isExport(each) ? names.of(each.plan.name) : names.fresh(each.schema.name);
    return printFunction(each, name, library.namespace);
  });

  const mark = `// ${generatedNotice('@ea/plugin-torch', plan.name)}`;
  const macros = likelyMacros(
    plan.exports.flatMap(({ name, signature }) => [
      name,
      ...signature.params.map((each) => each.name),
    ]),
  );
  const about = `The operators of \`${library.namespace}\`. Link with ${files.native} and libtorch.`;
  const namespace = namespaceOf(`${plan.name}_torch`);
  const header = separated([
    [mark, '#pragma once'],
    '#include <ATen/core/Tensor.h>',
    ['#include <cstdint>', '#include <tuple>'],
    [suspendMacros(macros), '#pragma GCC visibility push(default)'],
    [cComment([about, ...docLines(plan.doc)]), `namespace ${namespace} {`],
    ...functions.map(({ declaration }) => declaration),
    `}  // namespace ${namespace}`,
    ['#pragma GCC visibility pop', restoreMacros(macros)],
  ]);
  const source = separated([
    [mark, `#include "${RUNTIME.header}"`, `#include "../${files.header}"`],
    suspendMacros(macros),
    printOperators(library, options),
    `namespace ${namespace} {`,
    ...functions.map(({ definition }) => definition),
    `}  // namespace ${namespace}`,
    restoreMacros(macros),
    printRegistration(library),
  ]);
  return [
    { path: files.header, text: render(header, LAYOUT) },
    { path: files.source, text: render(source, LAYOUT) },
  ];
}

/** Tells the Python module whether a native library was built from its own operators. */
export function digestOf(library: Library): string {
  const text = render(printOperators(library, { libraryDirectory: '.' }), LAYOUT);
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

function isExport({ kind, form, plan }: Operator): boolean {
  return kind === 'kernel' && form === plan.allocating;
}

function printOperators({ plan, operators }: Library, options: GenerateOptions): Code {
  const fingerprint = plan.fingerprint ? cString(plan.fingerprint) : 'nullptr';
  const wanted = [cString(plan.library), fingerprint, cString(options.libraryDirectory)];
  const names = new Namer([], isReserved);
  const kernelName = ({ schema }: Operator): string => names.of(`${schema.name}_kernel`);
  return separated([
    'namespace {',
    packed('ea_torch::Kernels library(', wanted, ');'),
    ...operators.map((each) => each.kind === 'kernel' && new Kernel(each).print(kernelName(each))),
    [
      'const ea_torch::Operator operators[] = {',
      indented(operators.map((each) => printEntry(each, kernelName(each)))),
      '};',
    ],
    '}  // namespace',
  ]);
}

function printEntry(operator: Operator, kernel: string): Code {
  const dtype = (name: PrimitiveType): string =>
    `c10::CppTypeToScalarType<${itemType({ kind: 'primitive', name })}>::value`;
  const fields = [
    `.schema = ${cString(printSchema(operator.schema))},`,
    operator.out && `.out = ${cString(printSchema(operator.out))},`,
    operator.kind === 'kernel'
      ? [`.kernel = ${kernel},`, operator.gradient && printGradient(operator.gradient)]
      : [
          `.by = ${operator.by},`,
          packed(
            '.variants = {',
            operator.variants.map(({ type, name }) => `{${dtype(type)}, ${cString(name)}}`),
            '},',
          ),
        ],
  ];
  return ['{', indented(fields), '},'];
}

function printGradient({ name, takes, gives }: Gradient): Code {
  const sources = takes.map(({ kind, index }) => `{ea_torch::Source::${kind}, ${index}}`);
  const fields = [
    `.backward = ${cString(name)},`,
    packed('.takes = {', sources, '},'),
    `.gives = {${gives.join(', ')}},`,
  ];
  return ['.gradient = {', indented(fields), '},'];
}

function printRegistration(library: Library): Code {
  const { namespace } = library;
  const exported = 'extern "C" [[gnu::visibility("default")]]';
  return separated([
    [
      `TORCH_LIBRARY(${namespace}, m) { ea_torch::define(m, operators); }`,
      ['CPU', 'Meta', 'Autograd'].map(
        (key) =>
          `TORCH_LIBRARY_IMPL(${namespace}, ${key}, m) { ea_torch::implement_${key.toLowerCase()}(m, operators); }`,
      ),
    ],
    [
      '// The Python module looks for this text, and then hands over the kernels that it has loaded.',
      `${exported} const char ea_torch_stamp[] =`,
      indented(`"ea-torch ${digestOf(library)} " EA_TORCH_VERSION;`),
      `${exported} void ea_torch_attach(void* handle) {`,
      indented('library.attach(handle);'),
      '}',
    ],
  ]);
}
