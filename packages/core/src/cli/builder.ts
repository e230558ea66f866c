import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isEaError } from '../model/diagnostic';
import { forAll } from '../model/for-all';
import type { Module } from '../model/module';
import { metadataFileName, moduleName } from '../model/names';
import { assemble, generateModules } from '../print/bindings';
import { collectFiles } from '../print/files';
import type { GeneratedFile, GenerateOptions, Language } from '../print/language';
import { asOutput, pathBetween } from '../toolchain/bind';
import { prepareKernel, type BuiltKernel } from '../toolchain/build';
import { compileEmbedded, platformsEmbeddedBy } from '../toolchain/embedded';
import { checkModuleNames } from '../toolchain/many';
import { loadMetadata } from '../toolchain/modules';
import { notesSummary } from '../toolchain/notes';
import { shown, writeFiles, type OutputFile } from '../toolchain/system/files';
import { chosenPlatform } from '../toolchain/system/platform';
import { followArchives } from './archives';
import { buildFastPaths, checkOwnership, type BindFlags, type ChosenPlugins } from './bind';
import { printWarnings } from './command';
import { compileOptions, type CompileFlags } from './compile-flags';

export interface BuildFlags extends CompileFlags, BindFlags {
  readonly static?: boolean;
  readonly output?: string;
}

interface Built {
  readonly module: Module;
  readonly files: readonly GeneratedFile[];
  /** Whether the fast paths of those files have been compiled. */
  hasFastPaths: boolean;
}

/** Compiles and binds into one folder, as often as it is asked. */
export class Builder {
  /** By source, its last build that succeeded, which is what the folder holds. */
  private readonly built = new Map<string, Built>();
  private readonly libraries: string;
  private readonly options: GenerateOptions & { readonly strict?: boolean };

  constructor(
    private readonly plugins: ChosenPlugins,
    private readonly flags: BuildFlags,
  ) {
    const { outDir, output, native, link, strict } = flags;
    this.libraries = output === undefined ? outDir : dirname(output);
    this.options = { libraryDirectory: pathBetween(outDir, this.libraries), native, link, strict };
  }

  private get languages(): Language[] {
    return this.plugins.load().map(({ language }) => language);
  }

  /** Builds those of the `sources` that have `changed`. One that fails does not stop the others. */
  async update(sources: readonly string[], changed: readonly string[]): Promise<void> {
    checkModuleNames(sources);
    const kept = new Set(sources);
    let isDifferent = false;
    for (const source of this.built.keys()) {
      if (!kept.has(source)) isDifferent = this.built.delete(source);
    }
    const notes = new Map<string, number>();
    const builds = changed.map((source) => async () => {
      notes.set(shown(source), (await this.build(source)).notes?.length ?? 0);
      isDifferent = true;
    });
    const finish = async (): Promise<void> => {
      for (const line of notesSummary(notes, compileOptions(this.flags))) console.error(line);
      if (!isDifferent) return;
      await this.finish(sources.flatMap((each) => this.built.get(each) ?? this.earlier(each)));
    };
    await forAll([...builds, finish], (step) => step());
  }

  /** Writes the library and its bindings together or not at all, so that they always fit. */
  private async build(source: string): Promise<BuiltKernel> {
    const { flags, libraries } = this;
    const { reading, compile } = prepareKernel(source, libraries, {
      ...compileOptions(flags),
      strict: flags.strict,
      static: flags.static === true || flags.link === 'static',
      library: flags.output && basename(flags.output),
    });
    const {
      built,
      files: binaries,
      result,
    } = await compile(async () => {
      const { languages } = this;
      const platforms = platformsEmbeddedBy(languages);
      const embedded = await compileEmbedded(source, platforms, compileOptions(flags));
      return generateModules([reading], languages, {
        ...this.options,
        embedded: (_, platform) => embedded.get(platform),
      });
    });
    const { files, warnings } = result;
    const others = [...this.built].flatMap(([each, theirs]) =>
      each === source ? [] : theirs.files,
    );
    const paths = new Set(files.map(({ path }) => path));
    collectFiles([...files, ...others.filter(({ path }) => paths.has(path))]);
    if (!flags.force) checkOwnership(flags.outDir, files);
    writeFiles('', [
      ...inFolder(libraries, binaries),
      ...inFolder(flags.outDir, files.map(asOutput)),
    ]);
    followArchives(flags.outDir, files);

    const before = this.built.get(source);
    const hasFastPaths = before?.hasFastPaths === true && isDeepStrictEqual(before.files, files);
    this.built.set(source, { module: built.module, files, hasFastPaths });
    printWarnings([...built.warnings, ...warnings]);
    if (built.note) console.error(built.note);
    const bindings = files.map(({ path }) => join(flags.outDir, path));
    const made = [built.library, built.archive ?? [], bindings].flat().map(shown);
    console.log(`Built ${made.join(', ')}`);
    return built;
  }

  /** What an earlier command left of a source that now fails, so that the shared files keep it. */
  private earlier(source: string): Built[] {
    try {
      const { module } = loadMetadata(join(this.libraries, metadataFileName(moduleName(source))));
      const files = this.languages.flatMap((each) => each.generate(module, this.options));
      const isBound = files.every(({ path }) => existsSync(join(this.flags.outDir, path)));
      return isBound ? [{ module, files, hasFastPaths: true }] : [];
    } catch (error) {
      if (isEaError(error)) return [];
      throw error;
    }
  }

  /** What depends on all the modules, and then the fast paths, which take far longer. */
  private async finish(all: readonly Built[]): Promise<void> {
    if (all.length === 0) return;
    const { outDir, force, native } = this.flags;
    const shared = collectFiles(
      assemble(
        all.map(({ module }) => module),
        this.languages,
        this.options,
      ),
    );
    collectFiles([...shared, ...all.flatMap(({ files }) => files)]);
    if (!force) checkOwnership(outDir, shared);
    const written = writeFiles(outDir, shared.map(asOutput));
    if (written.length > 0) console.log(`Wrote ${written.map(shown).join(', ')}`);

    const lacking = all.filter(({ hasFastPaths }) => !hasFastPaths);
    if (!native || lacking.length === 0) return;
    await buildFastPaths(
      lacking.map(({ module }) => module),
      this.plugins.load(),
      outDir,
      chosenPlatform(this.flags),
    );
    for (const each of lacking) each.hasFastPaths = true;
  }
}

function inFolder(folder: string, files: readonly OutputFile[]): OutputFile[] {
  return files.map((each) => ({ ...each, path: join(folder, each.path) }));
}
