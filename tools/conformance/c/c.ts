import { run, type RunResult } from '@ea/core/toolchain';
import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';

const WARNINGS = ['-Wall', '-Wextra', '-Wpedantic', '-Wconversion', '-Wshadow', '-Werror'];

/** gcc is required, and clang is used too where it is installed. */
export const COMPILERS = ['gcc', ...(spawnSync('clang', ['--version']).error ? [] : ['clang'])];

/** Sources are C11, but for a compiler of C++, which reads them as C++17. */
export function tryCompile(args: readonly string[], compiler = 'gcc'): Promise<RunResult> {
  const standard = compiler.endsWith('++') ? '-std=c++17' : '-std=c11';
  return run(compiler, [standard, ...WARNINGS, '-Wsign-conversion', ...args]);
}

export async function compile(args: readonly string[], compiler = 'gcc'): Promise<void> {
  const { ok, stderr } = await tryCompile(args, compiler);
  expect(ok, stderr.slice(0, 6000)).toBe(true);
}

/** A program that prints what `answer()` of the module `k` gives, or the error that it met. */
export const ANSWER = `#include <stdio.h>
#include "k.h"
int main(void) {
    ea_error error;
    int32_t answer;
    if (ea_k_answer(&answer, &error) == EA_OK) return printf("%d\\n", answer) < 0;
    fprintf(stderr, "error: %s\\n", error.message);
    return error.code;
}
`;
