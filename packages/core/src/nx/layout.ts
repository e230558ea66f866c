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
}

export const CORE_PLUGIN = '@ea/core/plugin';

/** Holds every library and `.ea.json` of a project. */
export const LIBRARY_FOLDER = 'dist/lib';

/** Holds build products worth keeping between runs. It is no target's output. */
export const BUILD_FOLDER = 'dist/.build';

/** The folder that a language's target owns: `dist/python`, `dist/python-native`. */
export function outputFolder(language: string, stage: 'bind' | 'native' | 'package'): string {
  return stage === 'bind' ? `dist/${language}` : `dist/${language}-${stage}`;
}

export function modulesOf({ metadata }: ProjectConfiguration): readonly KernelModule[] {
  return (metadata as { ea?: KernelMetadata } | undefined)?.ea?.modules ?? [];
}
