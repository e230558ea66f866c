import type { Architecture } from '../source/read-source';

/** With the baseline among its builds, a library runs everywhere, as PyPI asks of a wheel. */
export function portableCpuHint(architecture: Architecture): string {
  const cpu = architecture === 'x86_64' ? '["x86-64", "x86-64-v3"]' : '"generic"';
  return `set the \`cpu\` option of the \`compile\` target to \`${cpu}\`, which runs on every such machine and gives a wheel that PyPI accepts, or package it as it is with --allowNative`;
}
