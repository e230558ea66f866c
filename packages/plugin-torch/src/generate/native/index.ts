import {
  cString,
  generatedNotice,
  indented,
  Namer,
  laidOut,
  libraryNames,
  render,
  separated,
  type Code,
  type GeneratedFile,
  type GenerateOptions,
} from '@ea/core';
import { isReserved, LAYOUT, packed, restoreMacros, suspendMacros } from '@ea/plugin-cpp';
import { createHash } from 'node:crypto';
import { filesOf, RUNTIME } from '../layout';
import {
  isElementwise,
  linesOf,
  ranksOf,
  sourceOf,
  type Gradient,
  type KernelOperator,
  type Library,
  type Operator,
} from '../ops/operator';
import { printSchema } from '../schema/model';
import { supportDigest } from '../support';
import { EXPORTED, macrosOf, printEntries, printHeader } from './header';
import { Kernel } from './kernel';
import { itemType } from './types';

/** The header that libtorch programs include, and the source of the native library. */
export function printNative(library: Library, options: GenerateOptions): GeneratedFile[] {
  const files = filesOf(library.plan.name);
  const mark = `// ${generatedNotice('@ea/plugin-torch', library.plan.name)}`;
  const macros = macrosOf(library);
  const source = separated([
    `#include "${RUNTIME.header}"`,
    suspendMacros(macros),
    printOperators(library, options),
    restoreMacros(macros),
    printEntries(library),
    printAttachment(library),
  ]);
  return [
    { path: files.header, text: render([mark, printHeader(library)], LAYOUT) },
    { path: files.source, text: render([mark, source], LAYOUT) },
  ];
}

/**
 * Stands for all that a native library, or a graph that torch has traced, takes from the operators:
 * their schemas, sizes and gradients, and the support code.
 */
export function digestOf(library: Library): string {
  const digest = digests.get(library) ?? computeDigest(library);
  digests.set(library, digest);
  return digest;
}

/** A digest takes as long as printing all the operators. */
const digests = new WeakMap<Library, string>();

function computeDigest(library: Library): string {
  const text = render(printOperators(library, { libraryDirectory: '.' }), LAYOUT);
  // Only Python has the rule for vmap, which depends on this.
  const elementwise = library.operators.map(isElementwise).join();
  return createHash('sha256')
    .update(text + elementwise)
    .update(supportDigest())
    .digest('hex')
    .slice(0, 16);
}

function printOperators(library: Library, options: GenerateOptions): Code {
  const { plan, namespace, operators } = library;
  const fingerprint = plan.fingerprint ? cString(plan.fingerprint) : 'nullptr';
  const wanted = [
    cString(libraryNames(plan.library).linux),
    fingerprint,
    cString(options.libraryDirectory),
  ];
  const names = new Namer([], isReserved);
  const kernelName = ({ schema }: Operator): string => names.of(`${schema.name}_kernel`);
  return separated([
    'namespace {',
    packed('ea_torch::Module library(', [cString(namespace), ...wanted], ');'),
    ...operators.map(
      (each) => each.kind === 'kernel' && laidOut(new Kernel(each).print(kernelName(each)), LAYOUT),
    ),
    [
      'const ea_torch::Operator operators[] = {',
      indented(operators.map((each) => printEntry(each, kernelName(each)))),
      '};',
    ],
    '[[maybe_unused]] const bool defined = library.define(operators);',
    '}  // namespace',
  ]);
}

function printEntry(operator: Operator, kernel: string): Code {
  const fields = [
    `.schema = ${cString(printSchema(operator.schema))},`,
    operator.out && `.out = ${cString(printSchema(operator.out))},`,
    operator.kind === 'kernel'
      ? printKernelFields(operator, kernel)
      : [
          `.by = ${operator.by},`,
          packed(
            '.variants = {',
            operator.variants.map(
              ({ type, name }) =>
                `{ea_torch::dtype_of<${itemType({ kind: 'primitive', name: type })}>(), ${cString(name)}}`,
            ),
            '},',
          ),
        ],
  ];
  return ['{', indented(fields), '},'];
}

function printKernelFields(operator: KernelOperator, kernel: string): Code {
  const { renamed, stacked, gradient } = operator;
  const ranks = ranksOf(operator).map((each) => `{${each.join(', ')}}`);
  const lines = linesOf(operator);
  return [
    renamed && `.renamed = ${cString(printSchema(renamed))},`,
    stacked && `.stacked = ${cString(printSchema(stacked))},`,
    `.kernel = ${kernel},`,
    ranks.length > 0 && packed('.rows = {', ranks, '},'),
    lines.length > 0 && `.lines = {${lines.join(', ')}},`,
    gradient && printGradient(gradient),
  ];
}

function printGradient({ name, takes, gives, stacked, keepsRows }: Gradient): Code {
  const sources = takes
    .map(sourceOf)
    .map(
      ([kind, index, axis]) =>
        `{ea_torch::Source::${kind}, ${index}${kind === 'axis' ? `, ${axis}` : ''}}`,
    );
  const fields = [
    `.backward = ${cString(name)},`,
    packed('.takes = {', sources, '},'),
    `.gives = {${gives.join(', ')}},`,
    stacked && '.stacked = true,',
    keepsRows && '.keeps_rows = true,',
  ];
  return ['.gradient = {', indented(fields), '},'];
}

function printAttachment(library: Library): Code {
  return [
    '// The Python module looks for this text, and then hands over the kernels that it has loaded.',
    `extern "C" ${EXPORTED} const char ea_torch_stamp[] =`,
    indented(`"ea-torch ${digestOf(library)} " EA_TORCH_VERSION;`),
    `extern "C" ${EXPORTED} void ea_torch_attach(void* handle) {`,
    indented('library.attach(handle);'),
    '}',
  ];
}
