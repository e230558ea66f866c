import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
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

const FLAGS = ['-fPIC', '-O2', '-DNDEBUG', '-fvisibility=hidden', '-fvisibility-inlines-hidden'];

/** From this many modules on, precompiling torch's headers saves more than it costs. */
const WORTH_PRECOMPILING = 3;

/** Compiles the C++ that was printed into `folder`: one native library for each module. */
export async function compileLibraries(
  modules: readonly string[],
  folder: string,
  torch: Libtorch,
  extraFlags: readonly string[] = [],
): Promise<OutputFile[]> {
  const cwd = resolve(folder);
  const flags = [...torch.compileFlags, ...FLAGS, ...extraFlags];
  const runtime = await compileRuntime(join(cwd, RUNTIME.folder), flags, torch);
  return inScratch(async (scratch) => {
    const ahead = modules.length >= WORTH_PRECOMPILING ? await precompile(scratch, flags) : [];
    return forAll(modules, async (module) => {
      const { source, native: path } = filesOf(module);
      const input = [...ahead, `-DEA_TORCH_VERSION=${cString(torch.version)}`, source, runtime];
      // No run path is recorded: whoever loads the library has loaded libtorch.
      const link = ['-shared', '-s', `-Wl,-soname,${path}`, '-Wl,-z,defs', ...torch.linkFlags];
      const args = [...flags, ...input, ...link, '-o', join(scratch, path)];
      await cxx(`compile the native library of ${quote(module)}`, args, cwd);
      return { path, content: readFileSync(join(scratch, path)), executable: true };
    });
  });
}

/** The support code is the same for every project, and takes longest, so the user's cache has it. */
async function compileRuntime(
  folder: string,
  flags: readonly string[],
  torch: Libtorch,
): Promise<string> {
  const files = [RUNTIME.base, RUNTIME.header, ...RUNTIME.sources].map((path) => ({
    path,
    content: readFileSync(join(folder, path), 'utf8'),
  }));
  const compiler = await cxx('start the C++ compiler', ['--version']);
  // Warnings change nothing in the object.
  const relevant = flags.filter((flag) => !/^-W[\w-]+$/.test(flag));
  const facts = JSON.stringify([files, relevant, torch.version, cxxCommand(), compiler]);
  const key = createHash('sha256').update(facts).digest('hex').slice(0, 16);
  const built = await cached(`torch-${key}`, async (staging) => {
    // As one translation unit, so that torch's headers are read once.
    const whole = RUNTIME.sources.map((name) => `#include "${name}"\n`).join('');
    writeFiles(staging, [...files, { path: 'runtime.cpp', content: whole }]);
    await cxx("compile the operators' support code", [...flags, '-c', 'runtime.cpp'], staging);
  });
  return join(built, 'runtime.o');
}

/** Returns the flags that use the precompiled headers. */
async function precompile(scratch: string, flags: readonly string[]): Promise<string[]> {
  const header = join(scratch, 'torch.hpp');
  writeFileSync(header, '#include <ATen/core/Tensor.h>\n#include <torch/library.h>\n');
  await cxx("precompile torch's headers", [
    ...flags,
    '-x',
    'c++-header',
    header,
    '-o',
    `${header}.gch`,
  ]);
  return ['-include', header];
}
