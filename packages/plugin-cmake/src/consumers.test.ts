import { expect, it } from 'vitest';
import { consumers } from './consumers';
import { quoted } from './generate/syntax';

const above = () => [
  { path: '..', text: 'project(inner)' },
  { path: '../..', text: 'project(outer)' },
];

it.each([
  ['ADD_SUBDIRECTORY (sub out)', ['sub']],
  [`add_subdirectory(${quoted('../$k (#1)')} k)`, ['../$k (#1)']],
  ['add_subdirectory([=[../${k}]]]=] k)', ['../${k}]]']],
  ['add_subdirectory(${CMAKE_SOURCE_DIR}/k k)', ['../../k']],
  ['f(${PROJECT_SOURCE_DIR}/a)\nproject(p)\nf(${PROJECT_SOURCE_DIR}/b)', ['../a', './b']],
  ['set(K "${CMAKE_CURRENT_LIST_DIR}/../k")\nadd_subdirectory(${K}/dist k)', ['./../k/dist']],
  ['list(APPEND CMAKE_PREFIX_PATH "../a;../b")', ['../a', '../b']],
  ['set(ea_k_DIR ../k/dist/cmake)', ['../k/dist/cmake']],
  ['target_include_directories(a PUBLIC $<BUILD_INTERFACE:../k>)', ['../k']],
  ['if((A) OR B)\n  find_package(ea_k REQUIRED)\nendif()\nfind_package(GTest)', ['module k']],
  ['# f(../a)\n#[[\nf(../b)\n]]\nf(x # ../c\n)', []],
  ['add_subdirectory(${UNSET}/k)\nf($ENV{HOME}/k)', []],
  [') add_subdirectory("', []],
  [`set(A a)\n${'set(A ${A}${A})\n'.repeat(99)}f(\${A}/k)`, []],
])('reads case %#', (text, expected) => {
  const found = consumers.mentions({ text, above });
  expect(found.map(({ path, name }) => path ?? `module ${name}`)).toEqual(expected);
});
