import { platformOf, type Architecture } from '../model/platform';

/** With the baseline among its builds, a library runs everywhere, as PyPI asks of a wheel. */
export function portableCpuHint(architecture: Architecture): string {
  const names = platformOf(architecture).portableCpus.map((each) => `"${each}"`);
  const cpu = names.length > 1 ? `[${names.join(', ')}]` : names.join();
  return `name the package's \`platforms\`, or set the \`cpu\` option of the \`compile\` target to \`${cpu}\`, which runs on every such machine and gives a wheel that PyPI accepts, or package it as it is with --allowNative`;
}
