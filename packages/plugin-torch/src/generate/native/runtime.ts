import {
  cString,
  generatedNotice,
  render,
  ROWS_HEADER,
  separated,
  STACK_MESSAGES,
  type GeneratedFile,
} from '@ea/core';
import { LAYOUT, supportFor } from '@ea/plugin-cpp';
import { readFileSync } from 'node:fs';
import { RUNTIME } from '../layout';
import { supportText } from '../support';

/** This package's C++ support code, and what that takes from the C++ plugin's. */
export function printRuntime(): GeneratedFile[] {
  const file = (name: string, text: string): GeneratedFile => ({
    path: `${RUNTIME.folder}/${name}`,
    text: `// ${generatedNotice('@ea/plugin-torch')}\n${text}`,
  });
  const own = [RUNTIME.header, ...RUNTIME.shared, ...RUNTIME.sources];
  return [
    file(RUNTIME.base, borrowed('ea_torch', ['refuse', 'overlap'])),
    file(RUNTIME.loader, borrowed('ea_loader', ['Library', 'object_of', 'raise_fault'])),
    file(RUNTIME.words, printWords()),
    file(RUNTIME.rows, readFileSync(ROWS_HEADER, 'utf8')),
    ...own.map((name) => file(name, supportText(name))),
  ];
}

/** Core's words for stacks, each as a text whose details stand in braces. */
function printWords(): string {
  const words = Object.entries(STACK_MESSAGES).map(([name, parts]) => {
    const text = parts.map((part) => (typeof part === 'string' ? part : `{${part.of}}`)).join('');
    return `constexpr char ${name}[] = ${cString(text)};`;
  });
  const namespace = 'namespace ea_torch::words';
  return render(separated(['#pragma once', `${namespace} {`, words, `}  // ${namespace}`]), LAYOUT);
}

function borrowed(namespace: string, names: readonly string[]): string {
  const wanted = names.map((name) => `${namespace}::${name}`);
  const { includes, code } = supportFor(wanted, namespace);
  const header = separated([
    '#pragma once',
    includes.toSorted().map((each) => `#include <${each}>`),
    `namespace ${namespace} {`,
    code,
    `}  // namespace ${namespace}`,
  ]);
  return render(header, LAYOUT);
}
