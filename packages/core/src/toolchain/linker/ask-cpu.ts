import { cpuFlags, type Build } from '../../link/builds';
import { featuresIn, unknownCpu, type Feature } from '../../link/cpu-features';
import { quote } from '../../model/diagnostic';
import type { Platform } from '../../model/platform';
import { programFailure, run, type RunResult } from '../system/run';
import { clangFor, ZIG_OPTIONS } from './zig';

/** A process may compile many kernels, and may ask before it needs the answer. */
const answers = new Map<string, Promise<RunResult>>();

/** What a build's code may use, by the word of the clang that makes it. */
export async function featuresOf(
  build: Build,
  platform: Platform,
  zig: string,
): Promise<Feature[]> {
  if (platform.format === 'wasm') return [];
  const args = [
    ...clangFor(platform),
    ...cpuFlags(build, platform),
    '-dM',
    '-E',
    '-xc',
    '/dev/null',
  ];
  const key = JSON.stringify([zig, args]);
  const answer = answers.get(key) ?? run(zig, args, ZIG_OPTIONS);
  answers.set(key, answer);
  let result: RunResult | undefined;
  try {
    result = await answer;
  } finally {
    if (!result?.ok) answers.delete(key);
  }
  if (result.ok) return featuresIn(result.stdout, platform);
  if (/unknown target CPU|-mcpu=|-march=/.test(result.stderr))
    throw unknownCpu(build.cpu, platform);
  throw programFailure(`could not ask about the CPU: ${quote(zig)}`, result, {
    hint: ZIG_OPTIONS.hint,
  });
}
