import { join, posix } from 'node:path';
import type { Tree } from '@nx/devkit';
import { decodeText } from '../model/decode';
import { failure, quote } from '../model/diagnostic';
import type { Module } from '../model/module';
import { readMetadata } from '../model/read-metadata';
import { review } from '../plan/review';
import type { GeneratedFile } from '../print/language';
import { readSource } from '../source/read-source';
import { withIncludes } from '../toolchain/includes';
import { hostArchitecture } from '../toolchain/system/host';
import { chosenProject, createFiles, type Project } from './generate';
import { newProject, type NewProjectOptions } from './generators/new-project';
import { starterKernel } from './generators/starter';
import { initGenerator } from './init';
import { modulesOf, outputFolder } from './layout';

export interface ConsumerOptions extends NewProjectOptions {
  /** The kernel project. */
  readonly project?: string;
}

/** What a plugin needs in order to write a consumer. */
export interface Consumer {
  readonly tree: Tree;
  readonly name: string;
  readonly root: string;
  readonly kernels: Project;
  /** The path from the consumer's folder to the bindings. */
  readonly bindings: string;
  readonly modules: readonly Module[];
  /** A module with the `scale` of a new library: the one kernel whose results a test can know. */
  readonly starter: Module | undefined;
}

/**
 * A plugin's `consumer` generator. `files` start at the new project's folder, and `packages` are
 * as for `initGenerator`.
 */
export function consumerGenerator(
  language: string,
  packages: readonly string[],
  files: (consumer: Consumer) => readonly GeneratedFile[],
): (tree: Tree, options: ConsumerOptions) => Promise<void> {
  return async (tree, options) => {
    const kernels = await chosenProject(options.project);
    if (modulesOf(kernels).length === 0) {
      throw failure(`the project ${quote(kernels.name)} has no kernels`, {
        hint: 'add one with `nx g @ea/core:kernel`, or name another project with --project',
      });
    }
    const { name, root, manifest } = await newProject(tree, options);
    const sources = readModules(tree, kernels);
    const own = files({
      tree,
      name,
      root,
      kernels,
      bindings: posix.relative(root, posix.join(kernels.root, outputFolder(language, 'bind'))),
      modules: sources.map(({ module }) => module),
      starter: sources.find(({ text }) => text.includes(starterKernel('scale')))?.module,
    });
    const placed = own.map(({ path, text }) => ({ path: posix.join(root, path), text }));
    createFiles(tree, [manifest, ...placed]);
    await initGenerator(...packages)(tree, options);
  };
}

function readModules(tree: Tree, project: Project): { module: Module; text: string }[] {
  return modulesOf(project).map(({ kind, path }) => {
    const name = posix.join(project.root, path);
    const file = { name, text: decodeText(tree.read(name) ?? Buffer.of()) };
    const reading =
      kind === 'source'
        ? readSource(withIncludes(file, join(tree.root, name), tree.root), {
            architecture: hostArchitecture(),
          })
        : readMetadata(file);
    review(reading, []);
    return { module: reading.module, text: file.text };
  });
}
