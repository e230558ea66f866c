// A build script cannot add a dependency. So one that runs `ea package`, into its OUT_DIR, gets a module.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { archiveFileName, failure, generatedNotice, linkedSymbol, render } from '@ea/core';
import {
  nativeShipments,
  platformOfTriple,
  type OutputFile,
  type PackageJob,
} from '@ea/core/toolchain';
import { block, LAYOUT, stringLiteral } from '../generate/syntax';
import { moduleFiles } from './contents';

/** `<name>.rs`, to be included, and all that it needs. It also tells Cargo what to link and to watch. */
export async function forBuildScript(name: string, job: PackageJob): Promise<OutputFile[]> {
  const { TARGET: target, CARGO_CFG_TARGET_ENV: environment } = process.env;
  const shipment = nativeShipments(job).find(
    ({ platform }) => platform === platformOfTriple(target),
  );
  if (!shipment) {
    throw failure(`Cargo builds for ${target ?? ''}, and the kernels are for another platform`, {
      hint: "pass Cargo's TARGET to --platform",
    });
  }
  const folder = join(job.packages, name);
  const sources = await moduleFiles(name, 'static', shipment);
  const archives = shipment.modules.map((module) => ({
    // Under its own name, the archive of `m.ea` would hide the system's libm.
    path: environment === 'msvc' ? `ea_${module.name}.lib` : `libea_${module.name}.a`,
    content: readFileSync(join(shipment.folder, archiveFileName(module.library))),
  }));
  const declarations = sources.flatMap(({ path }) => [
    `#[path = ${stringLiteral(join(folder, path))}]`,
    `pub mod ${path.replace(/\.rs$/, '')};`,
  ]);
  const root = [
    `// ${generatedNotice('@ea/plugin-rust')}`,
    '/// Bindings for Eä kernels, with a module for each kernel file.',
    '#[allow(dead_code, non_snake_case, special_module_name)]',
    block(`pub mod ${name.replaceAll('-', '_')}`, declarations),
  ];
  for (const line of [
    ...[job.projectRoot, ...(job.included ?? [])].map((path) => `rerun-if-changed=${path}`),
    `rustc-link-search=native=${folder}`,
    ...shipment.modules.flatMap((module) => [
      `rustc-link-lib=static=ea_${module.name}`,
      `rustc-env=EA_PREFIX_${module.name}=${linkedSymbol(module, '')}`,
    ]),
  ]) {
    console.log(`cargo::${line}`);
  }
  const files = [...sources.map(({ path, text }) => ({ path, content: text })), ...archives];
  return [
    { path: `${name}.rs`, content: render(root, LAYOUT) },
    ...files.map((file) => ({ ...file, path: `${name}/${file.path}` })),
  ];
}
