import { readdirSync, readFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Plugin, UserConfig } from 'vite';

/**
 * Builds a package's `src` into `dist`, file for file, because Nx loads executors by path and
 * finds a local plugin's source by swapping those two folders.
 */
export function library(root: string): UserConfig {
  const source = join(root, 'src');
  const files = readdirSync(source, { recursive: true, encoding: 'utf8' });
  const modules = files.filter((file) => /(?<!\.test|\.d)\.ts$/.test(file) && !isTestAid(file));
  const schemas = files.filter((file) => file.endsWith('schema.json'));
  return {
    root,
    logLevel: 'warn',
    plugins: [copy(source, schemas)],
    build: {
      target: 'node20',
      minify: false,
      lib: { entry: modules.map((file) => join(source, file)), formats: ['cjs'] },
      rolldownOptions: {
        external: (id) => !id.startsWith('.') && !isAbsolute(id),
        output: {
          preserveModules: true,
          preserveModulesRoot: source,
          entryFileNames: '[name].js',
          exports: 'named',
          dynamicImportInCjs: false,
        },
      },
    },
  };
}

function isTestAid(file: string): boolean {
  return /(^|\/)testing(\/|\.ts$)/.test(file);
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
