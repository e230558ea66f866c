// Each symbol of an object has the prefix of `linkedSymbol`, which is all that an archive shows. A
// library is linked from the same objects, and gives them their plain names.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lower } from '../../ir';
import { EaError, isEaError } from '../../model/diagnostic';
import { together } from '../system/run';
import { cpuFlags, labelOf } from './builds';
import { printDescription, stackPrefix, symbolInBuild } from './description';
import { runZig, type LinkJob } from './job';
import { shadowedIn } from './libc';
import { supportFlags } from './support';
import { clangFor } from './zig';

export type Product = 'library' | 'archive';

interface Source {
  /** What follows the module's name in that of the object. */
  readonly suffix: string;
  readonly language: 'll' | 'c';
  readonly text: string;
  readonly flags: readonly string[];
}

/** Compiles what a product needs, and gives the objects' paths. What products share is compiled once. */
export function objectMaker(job: LinkJob): (product: Product) => Promise<string[]> {
  const made = new Map<string, Promise<string>>();
  return async (product) => {
    mkdirSync(join(job.folder, product));
    const objects = [...kernelsOf(job, product), supportOf(job, product)].map((source) => {
      const object = made.get(source.text) ?? compile(job, product, source);
      made.set(source.text, object);
      return object;
    });
    return together(...objects);
  };
}

function kernelsOf(job: LinkJob, product: Product): Source[] {
  const { platform, builds, units, optLevel } = job;
  const versions = product === 'library' ? shadowedIn(job) : new Map<string, string>();
  return builds.flatMap((build, index) => {
    const features = build.features.map(({ name }) => name);
    const cpu = { name: build.cpu, architecture: platform.architecture, features };
    const label = labelOf(build);
    return units.map(({ suffix, ir, exports, recursion }): Source => {
      const symbols = new Map(exports.map((name) => [name, symbolInBuild(job, index, name)]));
      const lowering = {
        cpu,
        naming: { label, symbols, versions },
        recursion: recursion && { ...recursion, prefix: stackPrefix(job) },
      };
      return {
        suffix: builds.length > 1 ? `${suffix}-${label}` : suffix,
        language: 'll',
        text: inFile(job, () => lower(ir, lowering)),
        flags: [...cpuFlags(build, platform), `-O${optLevel}`, '-ffp-contract=off', '-w'],
      };
    });
  });
}

/** It is compiled with every library, and little of it runs twice, so it is not optimised. */
function supportOf(job: LinkJob, product: Product): Source {
  const flags = supportFlags(job.platform);
  return { suffix: '-support', language: 'c', text: printDescription(job, product), flags };
}

async function compile(job: LinkJob, product: Product, source: Source): Promise<string> {
  const { suffix, language, text, flags } = source;
  const stem = `${product}/${job.module.name.slice(0, 200)}${suffix}`;
  writeFileSync(join(job.folder, `${stem}.${language}`), text);
  const args = [...flags, '-fPIC', '-c', `${stem}.${language}`, '-o', `${stem}.o`];
  const limit = language === 'll' ? job.limit : {};
  await runZig(job, `make the code of ${job.file}`, [...clangFor(job.platform), ...args], limit);
  return `${stem}.o`;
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
