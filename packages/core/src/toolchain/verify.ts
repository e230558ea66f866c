import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Reading } from '../model/build';
import { EaError, failure } from '../model/diagnostic';
import { platformOf } from '../model/platform';
import { FEATURES, planFor } from '../plan';
import type { ModulePlan } from '../plan/plan';
import { review } from '../plan/review';
import { printHarness } from '../verify/harness';
import { readOutcomes, type Outcome } from '../verify/outcome';
import { findingsOf, formatReport, type Verified } from '../verify/report';
import { subjectOf, type Subject } from '../verify/subjects';
import { originOf } from './linker/binaries';
import { SUPPORT } from './linker/support';
import { compileC } from './linker/zig';
import { platformFor, runOn } from './system/emulator';
import { inScratch, shown } from './system/files';
import { requireLinux } from './system/linux';
import { platformOfTriple } from './system/platform';
import { programFailure } from './system/run';
import { verifyGradients } from './verify-gradients';

export interface VerifyOptions {
  /** Seconds of processor time that one call may take. */
  readonly timeLimit?: number;
  /** Fails for an export that could not be checked, too. */
  readonly strict?: boolean;
  /** Checks each `@backward` against finite differences, unless it is false. */
  readonly gradients?: boolean;
}

export const CALL_TIME_LIMIT = 2;

/** Calls a module's exports against guard pages. Prints the report, then throws if any failed. */
export async function verifyLibrary(
  reading: Reading,
  library: string,
  print: (report: string) => void,
  { timeLimit = CALL_TIME_LIMIT, strict, gradients = true }: VerifyOptions = {},
): Promise<Verified[]> {
  review(reading, []);
  requireLinux('verifying a kernel');
  const module = planFor(reading.module, FEATURES);
  const entries = reading.module.exports.map(({ name, limits }) => {
    const plan = module.exports.find((each) => each.name === name);
    return { name, plan, subject: subjectOf(module, plan, limits) };
  });
  const subjects = entries.flatMap(({ subject }) => (subject.kind === 'subject' ? subject : []));
  const outcomes = await runSubjects(module, subjects, library, timeLimit);
  const swept = entries.flatMap(({ name, plan, subject }) => {
    const outcome = subject.kind === 'subject' ? outcomes[subjects.indexOf(subject)] : subject;
    return outcome ? [{ name, plan, outcome }] : [];
  });
  const sound = subjects.filter((_, index) => outcomes[index]?.kind === 'passed');
  const checked = gradients
    ? await verifyGradients(reading.module, sound, library, timeLimit)
    : undefined;
  const results = swept.map((each): Verified => {
    const gradient = checked?.get(each.name);
    return gradient ? { ...each, gradient } : each;
  });

  print(formatReport(module.name, results, reading.whyUnproven));
  const findings = findingsOf(results, { strict, timeLimit });
  if (findings.length > 0) throw new EaError(findings.map(reading.locate));
  return results;
}

/** Builds the harness for these calls and runs it. Returns an outcome for each subject. */
export async function runSubjects(
  module: ModulePlan,
  subjects: readonly Subject[],
  library: string,
  timeLimit = CALL_TIME_LIMIT,
): Promise<Outcome[]> {
  if (subjects.length === 0) return [];
  const { triple, name, libc, architecture } = originOf(library).platform ?? platformOfTriple();
  if (libc !== 'glibc') {
    throw failure(`this is for ${name}, and only a library for Linux with glibc can be verified`, {
      file: shown(library),
      hint: `verify the one for ${platformOf(architecture).name}, which has the same kernels`,
    });
  }
  return inScratch(async (cwd) => {
    writeFileSync(join(cwd, 'calls.c'), printHarness(module, subjects));
    const sources = ['-I', SUPPORT, join(SUPPORT, 'verify.c'), 'calls.c'];
    const args = ['-std=c11', '-O1', '-s', '-o', 'harness', ...sources];
    await compileC('build the harness', args, { cwd, targetTriple: triple });
    const result = await runOn(
      platformFor(triple),
      join(cwd, 'harness'),
      [resolve(library), String(timeLimit)],
      { cwd },
    );
    if (result.ok) return readOutcomes(subjects, result.stdout);
    const file = shown(library);
    throw result.code === null
      ? programFailure('the harness', result, { file })
      : failure(result.stderr.trim(), { file });
  });
}
