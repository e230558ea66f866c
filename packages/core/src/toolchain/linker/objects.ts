// Each symbol of an object has the prefix of `linkedSymbol`, which is all that an archive shows. A
// library is linked from the same objects, and gives them their plain names.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { lower, type Lowering } from '../../ir';
import { cpuFlags, labelOf } from '../../link/builds';
import { printDescription, symbolInBuild } from '../../link/description';
import { detoursOfKernels, ownSymbol, routinesOf } from '../../link/detours';
import type { LinkJob, Product, Unit } from '../../link/job';
import { EaError, isEaError } from '../../model/diagnostic';
import { twinSymbol } from '../../model/twins';
import { together } from '../system/run';
import { compileSupport } from './support';
import { runClang, type Linking } from './tools';

/** Compiles what a product needs, and gives the objects' paths. What products share is compiled once. */
export function objectMaker(job: Linking): (product: Product) => Promise<string[]> {
  const { platform, module, builds, units, optLevel, limit } = job;
  const made = new Map<string, Promise<string>>();
  return async (product) => {
    mkdirSync(join(job.folder, product));
    const stem = `${product}/${module.name.slice(0, 200)}`;
    const sources = builds.flatMap((build, index) =>
      units.map((unit) => ({
        file: `${stem}${unit.suffix}${builds.length > 1 ? `-${labelOf(build)}` : ''}.ll`,
        text: inFile(job, () => lower(unit.ir, loweringOf(job, product, build, index, unit))),
        flags: [...cpuFlags(build, platform), `-O${optLevel}`, '-ffp-contract=off', '-w'],
      })),
    );
    const kernels = sources.map(({ file, text, flags }) => {
      const object = made.get(text) ?? runClang(job, file, text, flags, limit);
      made.set(text, object);
      return object;
    });
    const description = printDescription(job, product);
    // Of its code, only that of stacks and of routines runs more than once.
    const isHot = units.some(({ recursion }) => recursion) || routinesOf(job).length > 0;
    const level = isHot ? '-O2' : '-O0';
    return together(...kernels, compileSupport(job, `${stem}-support`, description, level));
  };
}

function loweringOf(
  job: LinkJob,
  product: Product,
  build: LinkJob['builds'][number],
  index: number,
  { ir, exports, recursion, fastMath }: Unit,
): Lowering {
  const { architecture, format } = job.platform;
  const features = build.features.map(({ name }) => name);
  return {
    cpu: { name: build.cpu, architecture: format === 'wasm' ? 'wasm32' : architecture, features },
    naming: {
      label: labelOf(build),
      symbols: new Map(exports.map((name) => [name, symbolInBuild(job, index, name)])),
      detours: detoursOfKernels(job, product, ir),
    },
    abi: { format, probe: ownSymbol(job, 'probe'), signed: signedIn(job) },
    recursion: recursion && { ...recursion, deeper: ownSymbol(job, 'stack') },
    fastMath,
  };
}

function signedIn({ module }: LinkJob): Set<string> {
  const signed = module.exports.filter(
    ({ returns }) => returns?.kind === 'primitive' && ['i8', 'i16'].includes(returns.name),
  );
  return new Set(signed.flatMap(({ name }) => [name, twinSymbol(name)]));
}

/** A pass knows nothing of the source. */
function inFile({ file }: LinkJob, work: () => string): string {
  try {
    return work();
  } catch (error) {
    throw isEaError(error)
      ? new EaError(error.diagnostics.map((each) => ({ ...each, file })))
      : error;
  }
}
