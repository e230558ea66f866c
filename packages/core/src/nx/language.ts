import { existsSync, readdirSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { failure, quote } from '../model/diagnostic';
import type { Link } from '../model/linking';
import type { Module } from '../model/module';
import { metadataFileName } from '../model/names';
import type { ReviewOptions } from '../plan/review';
import type { Language } from '../print/language';
import { bindFiles } from '../toolchain/bind';
import { embeddedFrom, type Embedded } from '../toolchain/embedded';
import { shown } from '../toolchain/system/files';
import { requireLinux } from '../toolchain/system/linux';
import { loadMetadata } from '../toolchain/modules';
import { BUILD_FOLDER, LIBRARY_FOLDER, outputFolder, platformFolder } from './layout';
import type { Task, Work } from './task';

/** An option of the targets of a language that can link an archive. */
export interface LinkOptions {
  readonly link?: Link;
}

/** Throws unless each of the project's modules has an archive. */
export function checkHasArchives({ modules }: Task): void {
  const prebuilt = modules.find(({ kind }) => kind === 'prebuilt');
  if (!prebuilt) return;
  throw failure(`${quote(prebuilt.path)} comes with no source, so it has no archive to link`, {
    hint: 'put its `.ea` file in its place, or set `link` to `dynamic`',
  });
}

/** The work of a `bind` executor. Give a function if the language depends on the options. */
export function bindWork<Options extends ReviewOptions>(
  given: Language | ((options: Options, task: Task) => Language),
  { native = false }: { native?: boolean | undefined } = {},
): Work<Options> {
  return async (options, task) => {
    const language = typeof given === 'function' ? given(options, task) : given;
    const { link } = options as LinkOptions;
    if (link === 'static') checkHasArchives(task);
    const folder = join(task.projectRoot, outputFolder(language.name, 'bind'));
    const metadata = task.modules.map(({ name }) => join(task.libraries, metadataFileName(name)));
    const { languageWarnings } = await bindFiles(metadata, language, folder, {
      strict: options.strict,
      native,
      link,
      embedded: embeddedIn(task),
      exclusive: true,
    });
    // `emit-metadata` has given the other warnings, at their places in the source.
    languageWarnings.forEach(task.log);
    task.log(`Bound ${task.modules.map(({ name }) => name).join(', ')} in ${shown(folder)}`);
  };
}

/** What the project's `compile-<platform>` targets have built. */
export function embeddedIn({ projectRoot }: Task): Embedded {
  return embeddedFrom((platform) => join(projectRoot, platformFolder(platform)));
}

/** The project's modules, from the metadata that its bindings were made of. */
export function boundModules({ modules, libraries }: Task): Module[] {
  return modules.map(({ name }) => loadMetadata(join(libraries, metadataFileName(name))).module);
}

/** A task that comes after a language's `bind` target. */
export interface LanguageTask extends Task {
  /** The output folders of `bind-`, `native-` and `package-<language>`. */
  readonly bindings: string;
  readonly native: string;
  readonly packages: string;
  /** The project's `tests/<language>`, if it has one. */
  readonly tests: string | undefined;
  /** For build products worth keeping between runs. It is no target's output, and may not exist. */
  readonly buildFolder: string;
  /** Variables with which a program finds this project's libraries first, wherever it is built. */
  readonly env: Readonly<Record<string, string>>;
}

/** The work of a `test`, `native` or `package` executor, with its language's folders at hand. */
export function languageWork<Options>(
  language: string,
  work: (options: Options, task: LanguageTask) => Promise<void>,
): Work<Options> {
  return async (options, task) => {
    requireLinux('this target');
    const inProject = (...path: string[]): string => join(task.projectRoot, ...path);
    const tests = inProject('tests', language);
    await work(options, {
      ...task,
      bindings: inProject(outputFolder(language, 'bind')),
      native: inProject(outputFolder(language, 'native')),
      packages: inProject(outputFolder(language, 'package')),
      tests: existsSync(tests) ? tests : undefined,
      buildFolder: inProject(BUILD_FOLDER, language),
      env: { EA_LIBRARY_PATH: searchFirst('EA_LIBRARY_PATH', task.libraries) },
    });
  };
}

/** The value of a search path such as PYTHONPATH, with `folders` put in front. */
export function searchFirst(variable: string, ...folders: string[]): string {
  return [...folders, process.env[variable]].filter(Boolean).join(delimiter);
}

/**
 * The archives of the project that has this folder of bindings. A linker takes nothing from those of
 * a binding that loads its library.
 */
export function archivesFor(bindings: string): string[] {
  const folder = join(bindings, '..', basename(LIBRARY_FOLDER));
  const files = existsSync(folder) ? readdirSync(folder) : [];
  return files
    .filter((file) => /^lib\w+\.a$/.test(file))
    .sort()
    .map((file) => join(folder, file));
}
