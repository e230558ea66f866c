import { resolve } from 'node:path';
import type { ProjectConfiguration } from '@nx/devkit';

/** A module of a project. Paths are relative to the project's folder. */
export type KernelModule =
  | { readonly kind: 'source'; readonly name: string; readonly path: string }
  | {
      /** A `.ea.json` with the library that some compiler made. */
      readonly kind: 'prebuilt';
      readonly name: string;
      readonly path: string;
      readonly library: string;
    };

/** What inference tells the executors, as the project's `metadata.ea`. */
export interface KernelMetadata {
  readonly modules: readonly KernelModule[];
  /** Its sources that have no export, from the project's folder. */
  readonly helpers?: readonly string[];
  /** The files that its sources include, from the workspace root. */
  readonly includes?: readonly string[];
}

/** A folder in a kernel project's `dist` that a manifest refers to. */
export interface Use {
  readonly project: string;
  readonly root: string;
  /** Such as `rust` or `python-package`. */
  readonly output: string;
}

/** How a project uses one language's bindings. Paths are from the workspace root. */
export interface Consumption {
  /** The outermost folders with a manifest that leads to bindings. */
  readonly folders: readonly string[];
  readonly uses: readonly Use[];
  /** What else the manifests name in the workspace, outside the project. */
  readonly outside: readonly string[];
  /** The modules that they name, and that several projects have. */
  readonly ambiguous: readonly string[];
  /** The folders of bindings that they name, and that no kernel project writes. */
  readonly missing?: readonly string[];
  /** The modules that they name, and that no project has. Such a one may be installed. */
  readonly unknown?: readonly string[];
}

/** Part of a consumer's `metadata`, by language. */
export interface ConsumerMetadata {
  readonly eaConsumes?: Readonly<Partial<Record<string, Consumption>>>;
}

export type Stage = 'bind' | 'native' | 'test' | 'package';

export const CORE_PLUGIN = '@ea/core/plugin';

/** The target that `nx release publish` runs. */
export const PUBLISH_TARGET = 'nx-release-publish';
export const PUBLISH_EXECUTOR = '@ea/core:release-publish';

/** Holds every library and `.ea.json` of a project. */
export const LIBRARY_FOLDER = 'dist/lib';

/** The same for a platform that is named. Its target owns the folder. */
export function platformFolder(platform: string): string {
  return `dist/platforms/${platform}`;
}

export function platformTarget(platform: string): string {
  return `compile-${platform}`;
}

/** Holds build products worth keeping between runs. It is no target's output. */
export const BUILD_FOLDER = 'dist/.build';

/** Holds what this machine knows of a workspace, until `nx reset`. */
export function dataFolder(workspaceRoot: string): string {
  return resolve(workspaceRoot, process.env.NX_WORKSPACE_DATA_DIRECTORY ?? '.nx/workspace-data');
}

/** The folder that a language's target owns: `dist/python`, `dist/python-native`. */
export function outputFolder(language: string, stage: Exclude<Stage, 'test'>): string {
  return stage === 'bind' ? `dist/${language}` : `dist/${language}-${stage}`;
}

/** Who owns a folder in `dist`: the inverse of `outputFolder`. */
export function stageOf(output: string): { language: string; stage: Stage } {
  const [, language = output, stage = 'bind'] = /^(.+)-(native|package)$/.exec(output) ?? [];
  return { language, stage: stage as Stage };
}

/** Whether a path is that folder or lies below it. Both are from the workspace root. */
export function isWithin(path: string, folder: string): boolean {
  return folder === '.' || `${path}/`.startsWith(`${folder}/`);
}

export function consumptionOf(
  { metadata }: ProjectConfiguration,
  language: string,
): Consumption | undefined {
  return (metadata as ConsumerMetadata | undefined)?.eaConsumes?.[language];
}

/** @internal */
export function kernelsOf({
  metadata,
}: Pick<ProjectConfiguration, 'metadata'>): KernelMetadata | undefined {
  return (metadata as { ea?: KernelMetadata } | undefined)?.ea;
}

export function modulesOf({ metadata }: ProjectConfiguration): readonly KernelModule[] {
  return kernelsOf({ metadata })?.modules ?? [];
}
