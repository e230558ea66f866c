import type { Finding } from '../model/diagnostic';
import type { Link } from '../model/linking';
import type { Module } from '../model/module';
import type { Feature } from '../plan/plan';

export interface GeneratedFile {
  /** Relative to the output folder, with forward slashes. */
  readonly path: string;
  readonly text: string;
  /**
   * The archive that this file links, relative to the output folder, if the language's build tool
   * watches only sources. The `ea` command then keeps the file the newer of the two.
   */
  readonly archive?: string;
}

export interface GenerateOptions {
  /** Where the build puts the libraries, relative to the output folder, with forward slashes. */
  readonly libraryDirectory: string;
  /** Also print the sources of the language's compiled fast path, if it has one. */
  readonly native?: boolean;
  /** `dynamic` by default. A language that cannot link an archive goes on loading the library. */
  readonly link?: Link;
  /** A module as it was built for a platform that the language `embeds`. One with no source was not. */
  readonly embedded?: (module: Module, platform: string) => EmbeddedLibrary | undefined;
}

/** A library whose bytes go into a binding. */
export interface EmbeddedLibrary {
  /** From its own metadata, since `#[cfg]` may give it other exports than this machine's. */
  readonly module: Module;
  readonly content: Uint8Array;
}

/** What a language plugin is to core. Its functions are pure. */
export interface Language {
  /** As in `bind-<name>` and `dist/<name>`. */
  readonly name: string;
  /** What it prints of newer plans. It passes the same to `planFor`. */
  readonly features?: readonly Feature[];
  /** Whether no call can pass arrays that overlap, as in Rust. It then needs no `overlaps`. */
  readonly keepsArraysApart?: boolean;
  /** Whether it heeds `link: 'static'`. */
  readonly linksStatically?: boolean;
  /** The platforms whose libraries go into its bindings. Whatever binds it builds those too. */
  readonly embeds?: readonly string[];
  /** The binding of one module. */
  readonly generate: (module: Module, options: GenerateOptions) => readonly GeneratedFile[];
  /** Files that tie all the modules of one folder together, such as a manifest. */
  readonly assemble?: (
    modules: readonly Module[],
    options: GenerateOptions,
  ) => readonly GeneratedFile[];
  /** What only this language finds wrong with a module. */
  readonly review?: (module: Module, options: GenerateOptions) => readonly Finding[];
}
