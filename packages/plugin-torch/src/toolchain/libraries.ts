import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cString, quote } from '@ea/core';
import {
  cached,
  cxxCommand,
  forAll,
  inScratch,
  writeFiles,
  type OutputFile,
} from '@ea/core/toolchain';
import { filesOf, RUNTIME } from '../generate/layout';
import { cxx, type Libtorch } from './libtorch';

const FLAGS = [
  '-fPIC',
  '-O2',
  '-ftree-vectorize',
  '-DNDEBUG',
  '-fvisibility=hidden',
  '-fvisibility-inlines-hidden',
];

const SECONDS_BETWEEN_REPORTS = 15;

/** Takes a line that says what a build is doing. */
export type Progress = (line: string) => void;

/** Compiles the C++ that was printed into `folder`: one native library for each module. */
export function compileLibraries(
  modules: readonly string[],
  folder: string,
  torch: Libtorch,
  extraFlags: readonly string[] = [],
): Promise<OutputFile[]> {
  return compileReporting(() => undefined, modules, folder, torch, extraFlags);
}

export async function compileReporting(
  report: Progress,
  modules: readonly string[],
  folder: string,
  torch: Libtorch,
  extraFlags: readonly string[] = [],
): Promise<OutputFile[]> {
  const cwd = resolve(folder);
  const flags = [...torch.compileFlags, ...FLAGS, ...extraFlags];
  const runtime = await compileRuntime(report, join(cwd, RUNTIME.folder), flags, torch);
  return inScratch((scratch) =>
    forAll(modules, async (module) => {
      const { source, native: path } = filesOf(module);
      report(`Compiling ${path} (${modules.indexOf(module) + 1} of ${modules.length})`);
      const input = [`-DEA_TORCH_VERSION=${cString(torch.version)}`, source, runtime];
      // No run path is recorded: whoever loads the library has loaded libtorch.
      const link = ['-shared', '-s', `-Wl,-soname,${path}`, '-Wl,-z,defs', ...torch.linkFlags];
      const args = [...flags, ...input, ...link, '-o', join(scratch, path)];
      await cxx(`compile the native library of ${quote(module)}`, args, cwd);
      return { path, content: readFileSync(join(scratch, path)), executable: true };
    }),
  );
}

/** Only the support code reads torch's headers. It is the same for every project, so it is cached. */
async function compileRuntime(
  report: Progress,
  folder: string,
  flags: readonly string[],
  torch: Libtorch,
): Promise<string> {
  const { base, loader, header, words, rows, shared, sources } = RUNTIME;
  const files = [base, loader, header, words, rows, ...shared, ...sources].map((path) => ({
    path,
    content: readFileSync(join(folder, path), 'utf8'),
  }));
  const compiler = await cxx('start the C++ compiler', ['--version']);
  // Warnings change nothing in the object.
  const relevant = flags.filter((flag) => !/^-W[\w-]+$/.test(flag));
  const facts = JSON.stringify([files, relevant, torch.version, cxxCommand(), compiler]);
  const key = createHash('sha256').update(facts).digest('hex').slice(0, 16);
  const built = await cached(`torch-${key}`, async (staging) => {
    report(`Compiling the support code for torch ${torch.version}. This happens once.`);
    // As one translation unit, so that torch's headers are read once.
    const whole = sources.map((name) => `#include "${name}"\n`).join('');
    writeFiles(staging, [...files, { path: 'runtime.cpp', content: whole }]);
    const args = [...flags, '-c', 'runtime.cpp'];
    await ticking(report, cxx("compile the operators' support code", args, staging));
  });
  return join(built, 'runtime.o');
}

async function ticking(report: Progress, work: Promise<unknown>): Promise<void> {
  let seconds = 0;
  const timer = setInterval(() => {
    seconds += SECONDS_BETWEEN_REPORTS;
    report(`Still compiling, after ${seconds} s`);
  }, SECONDS_BETWEEN_REPORTS * 1000);
  await work.finally(() => clearInterval(timer));
}
