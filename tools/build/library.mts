import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Plugin, UserConfig } from 'vite';

/** Every command needs these. Installed, they are over a hundred files, and most of its start. */
const BUNDLED =
  /^(commander|fastest-levenshtein|jsonc-parser|semver|smol-toml|zod\/(mini|locales))(\/|$)/;

/**
 * Builds a package's `src` into `dist`. An entry keeps its path, because Nx loads executors by path
 * and finds a local plugin's source by swapping those two folders. All else goes into shared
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
    plugins: [copy(source, schemas)],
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
