import { run, type RunResult } from '@ea/core/toolchain';
import { spawnSync } from 'node:child_process';
import { expect } from 'vitest';

const WARNINGS = ['-Wall', '-Wextra', '-Wpedantic', '-Wconversion', '-Wshadow', '-Werror'];
export const SANITIZERS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];

/** g++ is required, and clang++ is used too where it is installed. */
export const COMPILERS = ['g++', ...(spawnSync('clang++', ['--version']).error ? [] : ['clang++'])];

export function tryCompile(args: readonly string[], compiler = 'g++'): Promise<RunResult> {
  return run(compiler, ['-std=c++20', ...WARNINGS, '-Wsign-conversion', ...args]);
}

export async function compile(args: readonly string[], compiler = 'g++'): Promise<void> {
  const { ok, stderr } = await tryCompile(args, compiler);
  expect(ok, stderr.slice(0, 6000)).toBe(true);
}

/** All that a program prints, with no help in finding its libraries but that of `env`. */
export async function output(
  program: string,
  args: readonly string[] = [],
  env: Readonly<Record<string, string>> = {},
): Promise<string> {
  const { stdout, stderr, ok } = await run(program, args, {
    env: { EA_LIBRARY_PATH: undefined, ...env },
  });
  return `${stdout}${stderr}${ok ? '' : '(failed)'}`.trim();
}

/** A program that prints an integer, or the error that it met. */
export function printing(header: string, expression: string): string {
  return `#include <cstdio>
#include "${header}"
int main() try {
    std::printf("%d\\n", ${expression});
} catch (const std::runtime_error& error) {
    std::fprintf(stderr, "runtime_error: %s\\n", error.what());
    return 1;
}
`;
}
