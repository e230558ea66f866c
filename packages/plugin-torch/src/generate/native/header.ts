import {
  cComment,
  docLines,
  functionSection,
  indented,
  laidOut,
  Namer,
  separated,
  type Code,
  type Listed,
} from '@ea/core';
import {
  isReserved,
  LAYOUT,
  likelyMacros,
  namespaceOf,
  restoreMacros,
  suspendMacros,
} from '@ea/plugin-cpp';
import { filesOf } from '../layout';
import { isView, type Library, type Operator } from '../ops/operator';
import { printFunction } from './function';

/** The functions are inline, so that the library is built with none of torch's headers. */
export function printHeader(library: Library): Code {
  const { plan, operators } = library;
  const { names, namespace, detail } = namesOf(library);
  const listed: Listed[] = [];
  const functions = operators.map((each) => {
    const name = isExport(each) ? names.of(each.plan.name) : names.fresh(each.schema.name);
    return laidOut(printFunction(each, name, detail, listed), LAYOUT);
  });
  const about = `The operators of \`${library.namespace}\`. Link with ${filesOf(plan.name).native} and libtorch.`;
  const macros = macrosOf(library);
  const contents = functionSection(listed, LAYOUT.width - '// '.length);
  return separated([
    contents.length > 0 && ['//', contents.map((line) => `// ${line}`)],
    '#pragma once',
    ['#include <ATen/core/Tensor.h>', '#include <ATen/core/ivalue.h>'],
    ['#include <cstdint>', '#include <tuple>', '#include <vector>'],
    'namespace c10 {',
    'class OperatorHandle;',
    '}  // namespace c10',
    [cComment([about, ...docLines(plan.doc)]), `namespace ${namespace} {`],
    `namespace ${detail} {`,
    [`${FIND};`, `${DISPATCH};`],
    operators.some(({ form }) => form.results.some((each) => isView(each, form))) && FILLED,
    `}  // namespace ${detail}`,
    suspendMacros(macros),
    ...functions,
    restoreMacros(macros),
    `}  // namespace ${namespace}`,
  ]);
}

/** What the library defines for its header. */
export function printEntries(library: Library): Code {
  const { namespace, detail } = namesOf(library);
  return separated([
    `namespace ${namespace}::${detail} {`,
    [`${FIND} {`, indented('return ::library.handle(name);'), '}'],
    [`${DISPATCH} {`, indented('ea_torch::dispatch(op, stack);'), '}'],
    `}  // namespace ${namespace}::${detail}`,
  ]);
}

export function macrosOf({ plan }: Library): ReturnType<typeof likelyMacros> {
  return likelyMacros(
    plan.exports.flatMap(({ name, signature }) => [
      name,
      ...signature.params.map((each) => each.name),
    ]),
  );
}

export const EXPORTED = '[[gnu::visibility("default")]]';

const FIND = `${EXPORTED} const c10::OperatorHandle& find(const char* name)`;
const DISPATCH = `${EXPORTED} void call(const c10::OperatorHandle& op, std::vector<c10::IValue>& stack)`;

const FILLED = [
  '/**',
  ' * The filled part of a buffer. An operator may return no view, so it returns only a shape. If that',
  ' * has more axes than `rank`, those are a stack, of which each row is cut.',
  ' */',
  'inline at::Tensor filled(const at::Tensor& buffer, const at::Tensor& extent, std::int64_t rank = -1) {',
  indented(
    'const auto shape = extent.sizes().slice(0, extent.sizes().size() - 1);',
    'if (buffer.sizes() == shape) return buffer.view(shape);',
    'const std::size_t depth = rank < 0 ? 0 : shape.size() - static_cast<std::size_t>(rank);',
    'std::vector<std::int64_t> rows = shape.slice(0, depth).vec();',
    'rows.push_back(c10::multiply_integers(buffer.sizes().slice(depth)));',
    'return buffer.view(rows).narrow(-1, 0, c10::multiply_integers(shape.slice(depth))).view(shape);',
  ),
  '}',
];

function namesOf({ plan, operators }: Library): {
  names: Namer;
  namespace: string;
  detail: string;
} {
  const own = operators.flatMap((each) => (isExport(each) ? each.plan.name : []));
  const names = new Namer(own, isReserved);
  return { names, namespace: namespaceOf(`${plan.name}_torch`), detail: names.fresh('detail') };
}

function isExport({ kind, form, plan }: Operator): boolean {
  return kind === 'kernel' && form === plan.allocating;
}
