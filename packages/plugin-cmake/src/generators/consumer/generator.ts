import { posix } from 'node:path';
import { failure, moduleName, quote, render, separated, type GeneratedFile } from '@ea/core';
import { consumerGenerator, type Consumer } from '@ea/core/nx';
import { LAYOUT, starterSources } from '@ea/plugin-cpp';
import { quoted, unusablePart } from '../../generate/syntax';

export default consumerGenerator('cmake', ['@ea/plugin-cpp', '@ea/plugin-cmake'], files);

function files({ name, bindings, modules, starter }: Consumer): GeneratedFile[] {
  const part = unusablePart(bindings);
  if (part !== undefined) {
    throw failure(`CMake cannot use the path ${quote(bindings)}, as it holds ${quote(part)}`, {
      hint: 'rename the folder of the kernels',
    });
  }
  const project = moduleName(name);
  // The suffix keeps it apart from CMake's own targets, such as `test` and `all`.
  const library = `${project}_lib`;
  const kernels = modules.map((module) => `ea::${module.name}`).join(' ');
  const sources = starterSources(modules, starter);
  const inFolder = (folder: string): string[] =>
    sources.map(({ path }) => path).filter((path) => posix.dirname(path) === folder);
  const scope = starter ? 'PUBLIC' : 'INTERFACE';

  const lists = separated([
    ['cmake_minimum_required(VERSION 3.20)', `project(${project} LANGUAGES CXX)`],
    `add_subdirectory(${quoted(bindings)} ea_bindings)`,
    [
      `add_library(${library} ${starter ? inFolder('src').join(' ') : 'INTERFACE'})`,
      starter ? `target_include_directories(${library} PUBLIC include)` : [],
      `target_link_libraries(${library} ${scope} ${kernels})`,
    ],
    'enable_testing()',
    ...inFolder('tests').map((path) => {
      const test = `${project}_${posix.parse(path).name}`;
      return [
        `add_executable(${test} ${path})`,
        `target_link_libraries(${test} PRIVATE ${library})`,
        `add_test(NAME ${test} COMMAND ${test})`,
      ];
    }),
  ]);
  return [
    { path: '.gitignore', text: '/build\n' },
    { path: 'CMakeLists.txt', text: render(lists, LAYOUT) },
    ...sources,
  ];
}
