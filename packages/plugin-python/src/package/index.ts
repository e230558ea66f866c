// A wheel for each platform, for `package-python` and for `ea package --python`.
import { join } from 'node:path';
import { failure } from '@ea/core';
import {
  findPython,
  forAll,
  nativeShipments,
  readBinary,
  writeFiles,
  type OutputFile,
  type PackageJob,
  type Packager,
  type Shipment,
} from '@ea/core/toolchain';
import { packageName, type PackageOption } from '../generate/package';
import { compileExtensionsFor } from '../native';
import { NUMPY, OLDEST_NUMPY } from '../versions';
import { wheelOf, type WheelOptions } from '../wheel';
import { bindShipment, installedFiles, type ModuleBinary } from './contents';
import { whyNotPortable } from './tag';

export interface Options extends WheelOptions {
  readonly dependencies?: readonly string[];
}

/** Gives the native modules of a platform, whose C has been printed into `bindings`. */
export type Extensions = (shipment: Shipment, bindings: string) => Promise<ModuleBinary[]>;

export const buildPackage: Packager<Options> = (options, job) =>
  buildWheels(options, job, compiledWith(options.python, job));

export async function buildWheels(
  options: Options,
  job: PackageJob,
  extensionsOf: Extensions,
): Promise<OutputFile[]> {
  const { projectName } = job;
  const shipments = nativeShipments(job);
  if (options.platformTag && shipments.length > 1) {
    throw failure('`platformTag` would give one name to the wheels of several platforms', {
      hint: 'remove it, or keep one of the `platforms`',
    });
  }
  const name = packageName(job.bound.package as PackageOption, projectName);
  const wheels = await forAll(shipments, async (shipment) => {
    const scratch = join(job.scratch, shipment.platform.name);
    const bindings = join(scratch, 'bindings');
    await bindShipment(shipment, name, bindings, job);
    const { binaries } = shipment;
    const extensions = await extensionsOf(shipment, bindings);
    const problem = options.platformTag ? undefined : whyNotPortable(binaries, extensions);
    if (problem) job.log({ severity: 'warning', ...problem });
    return wheelOf(
      options,
      { ...job, binaries, scratch: join(scratch, 'wheel') },
      {
        name: projectName,
        files: installedFiles(bindings, name, [...binaries, ...extensions]),
        extensions,
        // A Python that cannot load the extensions, as a free-threaded one cannot, uses ctypes.
        interpreters: 'py3-none',
        dependencies: [`numpy>=${OLDEST_NUMPY}`, ...(options.dependencies ?? [])],
      },
    );
  });
  const files = wheels.flat();
  if (new Set(files.map(({ path }) => path)).size === files.length) return files;
  throw failure(
    'the wheels for glibc and for musl would have one name, as neither runs on every CPU',
    {
      hint: 'list the baseline in `cpu` too, or package them one at a time',
    },
  );
}

/** Compiles them with the headers of that interpreter. */
export function compiledWith(
  python: string | undefined,
  { workspaceRoot }: PackageJob,
): Extensions {
  return async ({ platform, modules }, bindings) => {
    const interpreter = await findPython([NUMPY], { python, root: workspaceRoot });
    const names = modules.map(({ name }) => name);
    const files = await compileExtensionsFor(platform.name, names, bindings, interpreter);
    writeFiles(bindings, files);
    return files.map(({ path }, index) => extensionAt(bindings, path, names[index] ?? ''));
  };
}

export function extensionAt(folder: string, path: string, module: string): ModuleBinary {
  return { ...readBinary(join(folder, path)), module, path, executable: true };
}
