import { generatedNotice, render, separated, type GeneratedFile } from '@ea/core';
import { LAYOUT, supportFor } from '@ea/plugin-cpp';
import { RUNTIME } from '../layout';
import { supportText } from '../support';

/** This package's C++ support code, and what that takes from the C++ plugin's. */
export function printRuntime(): GeneratedFile[] {
  const file = (name: string, text: string): GeneratedFile => ({
    path: `${RUNTIME.folder}/${name}`,
    text: `// ${generatedNotice('@ea/plugin-torch')}\n${text}`,
  });
  const own = [RUNTIME.header, RUNTIME.shared, ...RUNTIME.sources];
  return [
    file(RUNTIME.base, borrowed('ea_torch', ['refuse', 'overlap'])),
    file(RUNTIME.loader, borrowed('ea_loader', ['Library', 'object_of', 'raise_fault'])),
    ...own.map((name) => file(name, supportText(name))),
  ];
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
