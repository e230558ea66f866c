import {
  archiveNames,
  generatedNotice,
  libraryNames,
  quote,
  type BySystem,
  type Finding,
  type GeneratedFile,
  type GenerateOptions,
  type Module,
} from '@ea/core';
import { generate as generateHeader, headerFileName } from '@ea/plugin-cpp';
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pluginC } from '../optional-c';
import { ROOT } from '../root';
import { quoted, unusablePart } from './syntax';

const FUNCTIONS = 'ea.cmake';

/** The name that `find_package` takes. */
function packageName(module: string): string {
  return `ea_${module}`;
}

/** The module's headers, and the package that defines `ea::<name>` where the build left it. */
export function generate(module: Module, options: GenerateOptions): GeneratedFile[] {
  const forC = pluginC()?.generate(module, options) ?? [];
  const { linux, windows, macos } = libraryPaths(module, options);
  const paths = [headerFileName(module.name), linux].map(quoted);
  const config = cmakeFile(configFileName(module.name), [
    `include("\${CMAKE_CURRENT_LIST_DIR}/${FUNCTIONS}")`,
    `ea_import(${module.name} "\${CMAKE_CURRENT_LIST_DIR}" ${paths.join(' ')}`,
    `  WINDOWS ${quoted(windows)} MACOS ${quoted(macos)})`,
  ]);
  return [...generateHeader(module, options), ...forC, config];
}

/** `CMakeLists.txt`, which defines and installs every module, and the functions that it calls. */
export function assemble(modules: readonly Module[]): GeneratedFile[] {
  const names = modules.map(({ name }) => name);
  const functions = readFileSync(join(ROOT, 'support', FUNCTIONS), 'utf8');
  return [
    cmakeFile('CMakeLists.txt', [
      'cmake_minimum_required(VERSION 3.20)',
      'project(ea_bindings LANGUAGES NONE)',
      '',
      `# Link ${names.map((name) => `ea::${name}`).join(' or ')} to a target.`,
      ...names.map((name) => `include("\${CMAKE_CURRENT_LIST_DIR}/${configFileName(name)}")`),
      `ea_install(${names.join(' ')})`,
    ]),
    cmakeFile(FUNCTIONS, [functions.trimEnd()]),
  ];
}

export function review(module: Module, options: GenerateOptions): Finding[] {
  const path = libraryPaths(module, options).linux;
  const part = unusablePart(path);
  if (part === undefined) return [];
  const message = `CMake cannot use the path ${quote(path)}, as it holds ${quote(part)}`;
  return [{ severity: 'error', message, hint: 'rename the library or its folder' }];
}

function libraryPaths({ library }: Module, options: GenerateOptions): BySystem<string> {
  const { linux, windows, macos } = (options.link === 'static' ? archiveNames : libraryNames)(
    library,
  );
  const placed = (file: string): string => posix.join(options.libraryDirectory, file);
  return { linux: placed(linux), windows: placed(windows), macos: placed(macos) };
}

function configFileName(module: string): string {
  // The other spelling, `-config.cmake`, is only found in lower case.
  return `${packageName(module)}Config.cmake`;
}

function cmakeFile(path: string, lines: readonly string[]): GeneratedFile {
  const head = `# ${generatedNotice('@ea/plugin-cmake')}`;
  return { path, text: `${[head, ...lines].join('\n')}\n` };
}
