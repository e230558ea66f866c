import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, quote, type Module } from '@ea/core';
import {
  forAll,
  readFolder,
  runChecked,
  writeFiles,
  type OutputFile,
  type PackageJob,
  type Packager,
  type Shipment,
} from '@ea/core/toolchain';
import { addonSourcePath } from './generate/layout';
import { packageName } from './generate/package';
import { printShipped } from './generate/tarball';
import { compileAddons } from './native';

const SEMVER = /^\d+\.\d+\.\d+(-[\w.-]+)?(\+[\w.-]+)?$/;

/** One tarball for every machine: the WebAssembly, and an addon for each platform that is a Linux. */
export const buildPackage: Packager = async (_options, job) => {
  const { about, bound, embedded, projectName, projectRoot, scratch, shipments } = job;
  if (!SEMVER.test(about.version)) {
    throw failure(`${quote(about.version)} is no version of npm's`, {
      hint: 'give one such as 1.2.0',
    });
  }
  const name = packageName(typeof bound.package === 'string' ? bound.package : projectName);
  // musl would try to load what is for glibc, but not the other way round.
  const linuxes = ['musl', 'glibc'].flatMap((libc) =>
    shipments.filter(({ platform }) => platform.libc === libc),
  );
  const modules = (linuxes[0] ?? shipments[0])?.modules ?? [];
  const printed = printShipped(modules, {
    ...{ name, about, embedded },
    platformFolders: linuxes.map(folderOf),
  }).map(({ path, text }) => ({ path, content: text }));

  const sources = new Set(modules.map((each) => addonSourcePath(each.name)));
  writeFiles(
    scratch,
    printed.filter(({ path }) => sources.has(path)),
  );
  const binaries = await forAll(linuxes, (each) => binariesOf(each, job));
  const readme = join(projectRoot, 'README.md');
  const [contents, packed] = [join(scratch, 'package'), join(scratch, 'packed')];
  writeFiles(contents, [
    ...printed.filter(({ path }) => !sources.has(path)),
    ...binaries.flat(),
    ...(existsSync(readme) ? [{ path: 'README.md', content: readFileSync(readme) }] : []),
  ]);
  mkdirSync(packed);
  const flags = [
    '--pack-destination',
    packed,
    '--ignore-scripts',
    '--offline',
    '--workspaces=false',
  ];
  await runChecked('pack the package', 'npm', ['pack', ...flags], {
    cwd: contents,
    // Under `npm run --dry-run` or `npm publish`, npm would pass its own settings on.
    env: { npm_config_dry_run: undefined, npm_config_workspace: undefined },
    timeLimit: 600,
  });
  return readFolder(packed);
};

function folderOf({ platform }: Shipment): string {
  return `native/${platform.name}`;
}

async function binariesOf(shipment: Shipment, job: PackageJob): Promise<OutputFile[]> {
  const { platform, modules, binaries } = shipment;
  const fits = (module: Module): boolean =>
    (job.embedded?.(module, 'wasm')?.module ?? module).fingerprint === module.fingerprint;
  for (const { name } of modules.filter((each) => !fits(each))) {
    job.log(
      `note: ${name} has another interface on ${platform.name}, so it runs as WebAssembly there`,
    );
  }
  const names = modules.filter(fits).map(({ name }) => name);
  const addons = await compileAddons(names, job.scratch, { targetTriple: platform.triple });
  return [...addons, ...binaries.filter(({ module }) => names.includes(module))].map(
    ({ path, content }) => ({ path: `${folderOf(shipment)}/${path}`, content, executable: true }),
  );
}
