// The text files of the package that is shipped.
import { generatedNotice, type GeneratedFile, type GenerateOptions, type Module } from '@ea/core';
import { generate } from '.';
import { PLUGIN } from './layout';
import { assemblePackage, entriesOf, manifestOf, printJson } from './package';

export interface Shipping extends Pick<GenerateOptions, 'embedded'> {
  readonly name: string;
  readonly about: {
    readonly version: string;
    readonly description?: string;
    readonly license?: string;
  };
  /** Each holds one platform's addons and libraries. */
  readonly platformFolders: readonly string[];
}

/** It includes the C of the addons, which is to be compiled and left out. */
export function printShipped(modules: readonly Module[], shipping: Shipping): GeneratedFile[] {
  const { name, about, embedded, platformFolders } = shipping;
  const options = {
    libraryDirectory: '.',
    native: true,
    inPackage: true,
    embedded,
    platformFolders,
  };
  const files = [
    ...modules.flatMap((module) => generate(module, options)),
    ...assemblePackage(name, modules).filter(({ path }) => path !== 'package.json'),
  ];
  const entries = entriesOf(modules);
  const exports = entries.map(([subpath, stem]) => [
    subpath,
    {
      import: { types: `./${stem}.d.mts`, default: `./${stem}.mjs` },
      require: { types: `./${stem}.d.cts`, default: `./${stem}.cjs` },
    },
  ]);
  const manifest = {
    ...{ name, ...about },
    ...manifestOf(name, modules),
    exports: { ...(Object.fromEntries(exports) as object), './package.json': './package.json' },
  };
  return [
    ...files,
    ...entries.flatMap(([, stem]) => forCommonJs(stem, files)),
    { path: 'package.json', text: printJson(manifest) },
  ];
}

/** Node can `require` the module itself, but TypeScript must be shown a CommonJS file to believe that. */
function forCommonJs(stem: string, files: readonly GeneratedFile[]): GeneratedFile[] {
  const declarations = files.find(({ path }) => path === `${stem}.d.mts`)?.text ?? '';
  return [
    {
      path: `${stem}.cjs`,
      text: `// ${generatedNotice(PLUGIN)}\nmodule.exports = require('./${stem}.mjs');\n`,
    },
    {
      path: `${stem}.d.cts`,
      text: declarations.replace(/(?<= from '\.\/\w+)\.mjs';$/gm, ".cjs';"),
    },
  ];
}
