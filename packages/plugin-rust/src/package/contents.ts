import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import {
  archiveFileName,
  linkedSymbol,
  type BuildPlatform,
  type GeneratedFile,
  type Link,
} from '@ea/core';
import { bindingsOf, type OutputFile, type Shipment } from '@ea/core/toolchain';
import { crateFiles, type Variant } from '../generate/crate';
import { crateLanguage } from '../index';

/** The files of a crate that holds the kernels of each platform. */
export async function crateContents(
  name: string,
  link: Link,
  shipments: readonly Shipment[],
): Promise<OutputFile[]> {
  // As a rule, a module has one file. An architecture may have another interface, and so its own.
  const sources = new Map<string, GeneratedFile>();
  const variants: Variant[] = [];
  for (const shipment of shipments) {
    for (const file of await moduleFiles(name, link, shipment)) {
      const usual = sources.get(file.path) ?? file;
      const identifier = file.path.replace(/\.rs$/, '');
      const path =
        usual.text === file.text ? file.path : `${identifier}-${shipment.platform.name}.rs`;
      sources.set(path, { ...file, path });
      if (path !== file.path)
        variants.push({ identifier, path, when: conditionOf(shipment.platform, shipments) });
    }
  }
  const archives = shipments.flatMap(({ platform, place, modules }) =>
    modules.map((module) => ({
      platform: platform.name,
      module: module.name,
      path: posix.join(place, archiveFileName(module.library)),
      prefix: linkedSymbol(module, ''),
    })),
  );
  const binaries = shipments.flatMap(({ place, folder, binaries: libraries }) =>
    libraries.map((library) => {
      const path = archiveFileName(library.path);
      const file =
        link === 'static' ? { path, content: readFileSync(join(folder, path)) } : library;
      return { ...file, path: posix.join(place, file.path) };
    }),
  );
  const shared = crateFiles(
    name,
    shipments[0]?.modules ?? [],
    link === 'static' ? archives : undefined,
    variants,
  );
  return [
    ...[...sources.values(), ...shared].map(({ path, text }) => ({ path, content: text })),
    ...binaries,
  ];
}

/** The file of each module. */
export async function moduleFiles(
  name: string,
  link: Link,
  shipment: Shipment,
): Promise<readonly GeneratedFile[]> {
  const language = { ...crateLanguage(name), assemble: undefined };
  return bindingsOf(shipment, language, { libraryDirectory: shipment.place, link });
}

/** Whether Cargo's target is that platform. Where there is none for musl, glibc's stands in. */
function conditionOf(
  { system, architecture, libc }: BuildPlatform,
  all: readonly Shipment[],
): string {
  const musl = 'target_env = "musl"';
  const hasMusl = all.some(
    ({ platform }) => platform.libc === 'musl' && platform.architecture === architecture,
  );
  const environment =
    libc === 'musl' ? [musl] : libc === 'glibc' && hasMusl ? [`not(${musl})`] : [];
  return `all(${[`target_os = "${system}"`, `target_arch = "${architecture}"`, ...environment].join(', ')})`;
}
