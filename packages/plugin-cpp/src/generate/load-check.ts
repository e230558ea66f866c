import { cString, indented, planModule, render, type Module } from '@ea/core';
import { headerFileName, Names } from './names';
import { LAYOUT } from './syntax';

/** A program that includes each module's header and loads its library. */
export function printLoadCheck(modules: readonly Module[]): string {
  const loads = modules.map((module) => {
    const { namespace, ffi } = new Names(planModule(module));
    return `${namespace}::${ffi}();`;
  });
  const report = ['std::fprintf(stderr, "%s\\n", error.what());', 'return 1;'];
  return render(
    [
      '#include <cstdio>',
      modules.map(({ name }) => `#include ${cString(headerFileName(name))}`),
      '',
      'int main() try {',
      indented(loads),
      '} catch (const std::exception& error) {',
      indented(report),
      '}',
    ],
    LAYOUT,
  );
}
