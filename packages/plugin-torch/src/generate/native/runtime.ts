import { generatedNotice, render, separated, type GeneratedFile } from '@ea/core';
import { LAYOUT, supportFor } from '@ea/plugin-cpp';
import { RUNTIME } from '../layout';
import { supportText } from '../support';

const NAMESPACE = 'ea_torch';

/** This package's C++ support code, and what that takes from the C++ plugin's. */
export function printRuntime(): GeneratedFile[] {
  const wanted = ['Library', 'refuse', 'overlap', 'raise_fault'].map(
    (name) => `${NAMESPACE}::${name}`,
  );
  const { includes, code } = supportFor(wanted, NAMESPACE);
  const base = separated([
    '#pragma once',
    includes.toSorted().map((header) => `#include <${header}>`),
    `namespace ${NAMESPACE} {`,
    code,
    `}  // namespace ${NAMESPACE}`,
  ]);
  const file = (name: string, text: string): GeneratedFile => ({
    path: `${RUNTIME.folder}/${name}`,
    text: `// ${generatedNotice('@ea/plugin-torch')}\n${text}`,
  });
  return [
    file(RUNTIME.base, render(base, LAYOUT)),
    ...[RUNTIME.header, ...RUNTIME.sources].map((name) => file(name, supportText(name))),
  ];
}
