import { readdirSync, readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import type { Plugin, Rolldown, UserConfig } from 'vite';

/** Every command needs these. Installed, they are over a hundred files, and most of its start. */
const BUNDLED =
  /^(commander|fastest-levenshtein|jsonc-parser|semver|smol-toml|zod\/(mini|locales))(\/|$)/;

/** Each may load those before it. */
const CHUNKS = ['start', 'basics', 'library'] as const;

/**
 * Builds a package's `src` into `dist`. An entry keeps its path, because Nx loads executors by path
 * and finds a local plugin's source by swapping those two folders. All else goes into a few shared
 * files, as Node spends longer on finding a small file than on running it.
 */
export function library(root: string): UserConfig {
  const source = join(root, 'src');
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' });
  const schemas = files.filter((file) => file.endsWith('schema.json'));
  const entries = entriesOf(root, files).map((name) => [name, join(source, `${name}.ts`)] as const);
  return {
    root,
    logLevel: 'warn',
    plugins: [copy(source, schemas), keepPlaces(source)],
    build: {
      target: 'node20',
      minify: false,
      license: { fileName: 'bundled-licenses.md' },
      lib: { entry: Object.fromEntries(entries), formats: ['cjs'] },
      rolldownOptions: {
        platform: 'node',
        external: (id) => !id.startsWith('.') && !isAbsolute(id) && !BUNDLED.test(id),
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: 'shared/[name].js',
          codeSplitting: {
            groups: CHUNKS.map((chunk) => ({
              debugName: chunk,
              name: (id, graph) =>
                chunkOf(entriesAbove(id, graph, source)) === chunk ? chunk : null,
            })),
          },
          // The `ea` command keeps the bytecode of files that open with this.
          postBanner: '// Built for @ea',
          // One character beyond ASCII makes a file four times as slow to read.
          charset: 'ascii',
          comments: { legal: true, annotation: false, jsdoc: false },
          exports: 'named',
          dynamicImportInCjs: false,
        },
      },
    },
  };
}

/** What the package's manifests point to in `dist`, and each `main.ts`, which is a program. */
function entriesOf(root: string, files: readonly string[]): string[] {
  const manifests = readdirSync(root)
    .filter((file) => /^(package|executors|generators|migrations)\.json$/.test(file))
    .map((file) => readFileSync(join(root, file), 'utf8'));
  const named = new Set(manifests.join().match(/(?<="\.\/dist\/)[\w./-]+?(?=(\.js)?["#])/g));
  return files
    .filter((file) => file.endsWith('.ts'))
    .map((file) => file.slice(0, -'.ts'.length))
    .filter((name) => named.has(name) || /(^|\/)main$/.test(name));
}

/**
 * Whoever uses a package's library needs most of it, so that is one file, but for the little that Nx's
 * inference, or the usual run of `emit-metadata`, needs too. The rest is split by who uses it.
 */
function chunkOf(entries: readonly string[]): (typeof CHUNKS)[number] | undefined {
  const has = (pattern: RegExp): boolean => entries.some((each) => pattern.test(each));
  if (!has(/^(toolchain\/)?index$/)) return undefined;
  if (has(/start\/main$/)) return 'start';
  return has(/(^|\/)(plugin|inference\/index|probe\/main|emit-metadata\/executor)$/)
    ? 'basics'
    : 'library';
}

/** The entries that load a module as they are loaded. */
function entriesAbove(id: string, graph: Rolldown.ChunkingContext, source: string): string[] {
  const above = new Set([id]);
  for (const each of above) {
    for (const importer of graph.getModuleInfo(each)?.importers ?? []) above.add(importer);
  }
  return [...above]
    .filter((each) => graph.getModuleInfo(each)?.isEntry)
    .map((each) => relative(source, each).replace(/\.ts$/, ''));
}

/** Gives `__dirname` and `__filename` the values that they would have, built file for file. */
function keepPlaces(source: string): Plugin {
  return {
    name: 'keep-places',
    transform(code, id): string | undefined {
      if (!id.startsWith(source) || !/\b__(dir|file)name\b/.test(code)) return undefined;
      const file = relative(source, id).replace(/\.ts$/, '.js');
      const place = (path: string): string => `__placeInDist(${JSON.stringify(path)})`;
      return code
        .replace(/\b__dirname\b/g, place(dirname(file)))
        .replace(/\b__filename\b/g, place(file));
    },
    renderChunk: (code, { fileName }): string =>
      code.replace(/__placeInDist\("([^"]*)"\)/g, (_, path: string) => {
        const way = JSON.stringify(relative(dirname(fileName), path));
        return `require("node:path").join(__dirname, ${way})`;
      }),
  };
}

function copy(folder: string, files: readonly string[]): Plugin {
  return {
    name: 'copy',
    generateBundle(): void {
      for (const fileName of files) {
        this.emitFile({ type: 'asset', fileName, source: readFileSync(join(folder, fileName)) });
      }
    },
  };
}
