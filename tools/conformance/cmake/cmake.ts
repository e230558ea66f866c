import { run } from '@ea/core/toolchain';
import { join } from 'node:path';
import { expect } from 'vitest';
import { fill } from '../../testing/files';

/** Runs CMake, which must succeed without a warning, and returns what it printed. */
export async function cmake(...args: string[]): Promise<string> {
  const { ok, stdout, stderr } = await run('cmake', args);
  expect(ok, stdout + stderr).toBe(true);
  expect(stderr).not.toContain('CMake Warning');
  return stdout;
}

/** Writes a project with these commands and files. Returns the arguments that configure it. */
export function writeProject(
  folder: string,
  commands: readonly string[],
  files: Readonly<Record<string, string>> = {},
): string[] {
  const languages = Object.keys(files).length > 0 ? 'CXX' : 'NONE';
  const head = ['cmake_minimum_required(VERSION 3.20)', `project(user LANGUAGES ${languages})`];
  fill(folder, { ...files, 'CMakeLists.txt': [...head, ...commands].join('\n') });
  return ['-S', folder, '-B', join(folder, 'build')];
}

/** The commands that build and install `main.cpp` as `app`. */
export function app(...targets: string[]): string[] {
  return [
    'add_executable(app main.cpp)',
    `target_link_libraries(app PRIVATE ${targets.join(' ')})`,
    'install(TARGETS app)',
  ];
}
