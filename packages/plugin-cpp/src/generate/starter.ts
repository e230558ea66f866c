import { cString, type GeneratedFile, type Module } from '@ea/core';
import { printLoadCheck } from './load-check';
import { headerFileName, namespaceOf } from './names';

const HEADER = `#pragma once

#include <span>
#include <vector>

std::vector<float> doubled(std::span<const float> values);
`;

const TEST = `#include <cstdio>

#include "doubled.h"

int main() {
    const std::vector<float> values{1, 2, 3, 4, 5};
    if (doubled(values) == std::vector<float>{2, 4, 6, 8, 10}) return 0;
    std::fputs("doubled gave other values\\n", stderr);
    return 1;
}
`;

/**
 * The sources of a new consumer. Each file in `tests` is a program. The header is a `.h`, so that
 * it cannot hide a module's.
 */
export function starterSources(
  modules: readonly Module[],
  starter: Module | undefined,
): GeneratedFile[] {
  const load = { path: 'tests/bindings_test.cpp', text: printLoadCheck(modules) };
  if (!starter) return [load];
  const source = `#include "doubled.h"

#include ${cString(headerFileName(starter.name))}

std::vector<float> doubled(std::span<const float> values) {
    return ${namespaceOf(starter.name)}::scale(values, 2.0f);
}
`;
  return [
    { path: 'include/doubled.h', text: HEADER },
    { path: 'src/doubled.cpp', text: source },
    load,
    { path: 'tests/doubled_test.cpp', text: TEST },
  ];
}
