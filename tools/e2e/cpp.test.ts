import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { TWICE } from './kernels';
import { createWorkspace } from './workspace';

const workspace = createWorkspace(['cpp', 'cmake']);
afterAll(workspace.dispose);

const test = () => workspace.nx('run-many', '-t', 'test-cpp', 'test-cmake');
const outcomes = (cpp: string, cmake = cpp) => ({ 'k:test-cpp': cpp, 'k:test-cmake': cmake });

const PROGRAM = `#include <cstdio>
#include "twice.hpp"
int main() {
    std::printf("twice gave %d\\n", ea::twice::twice(21));
    return ea::twice::twice(21) != 42;
}
`;
const PROJECT = `cmake_minimum_required(VERSION 3.20)
project(tests LANGUAGES CXX)
find_package(ea_twice REQUIRED)
add_executable(doubles ../cpp/doubles.cpp)
target_link_libraries(doubles PRIVATE ea::twice)
enable_testing()
add_test(NAME doubles COMMAND doubles)
`;

beforeAll(async () => {
  workspace.write({ 'k/twice.ea': TWICE });
  // It registers the C++ plugin as well.
  await workspace.pass('g', '@ea/plugin-cmake:init');
});

it('loads the libraries of a project that has no tests', async () => {
  const { tasks, output } = await test();
  expect(tasks, output).toMatchObject(outcomes('ran'));
  expect(output).toContain('has no C++ tests');
  expect(output).toContain('100% tests passed');
});

it('caches a pass, and no build folder', async () => {
  workspace.write({ 'k/tests/cpp/doubles.cpp': PROGRAM, 'k/tests/cmake/CMakeLists.txt': PROJECT });
  const { tasks, output } = await test();
  expect(tasks, output).toMatchObject(outcomes('ran'));
  expect(workspace.list('k/dist/.build')).toEqual(['cmake', 'cpp']);

  workspace.remove('k/dist');
  expect((await test()).tasks).toMatchObject(outcomes('cached'));
  expect(workspace.list('k/dist/cpp')).toEqual(['twice.hpp']);
  expect(existsSync(join(workspace.root, 'k/dist/.build'))).toBe(false);
});

it("fails with the runner's own output, and rebinds nothing, when a body breaks", async () => {
  workspace.edit('k/twice.ea', 'x * 2', 'x * 3');
  const { ok, tasks, output } = await test();
  expect(ok).toBe(false);
  expect(tasks, output).toMatchObject({
    ...outcomes('failed'),
    'k:bind-cpp': 'cached',
    'k:bind-cmake': 'cached',
  });
  expect(output.match(/twice gave 63/g)).toHaveLength(2);
  expect(output).toContain('doubles.cpp exited with code 1');
  expect(output).toContain('The following tests FAILED');
});
