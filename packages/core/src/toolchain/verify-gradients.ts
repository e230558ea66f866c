import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Module } from '../model/module';
import type { CallPlan } from '../plan/plan';
import { checkGradient, type GradientOutcome } from '../verify/gradients';
import { pack, printCallees, type Replay } from '../verify/gradients/replay';
import { pairsOf } from '../verify/gradients/pairs';
import type { Subject } from '../verify/subjects';
import { originOf } from './linker/binaries';
import { SUPPORT } from './linker/support';
import { compileC } from './linker/zig';
import { platformFor, runOn } from './system/emulator';
import { inScratch } from './system/files';
import { platformOfTriple } from './system/platform';

/** What finite differences say of each `@backward`, by its forward. Only `sound` exports are run. */
export async function verifyGradients(
  source: Module,
  sound: readonly Subject[],
  library: string,
  timeLimit: number,
): Promise<Map<string, GradientOutcome>> {
  const { pairs, unchecked } = pairsOf(source, sound);
  const outcomes = new Map<string, GradientOutcome>(unchecked);
  if (pairs.length === 0) return outcomes;
  const callees = [
    ...new Set(pairs.flatMap((each) => [each.forward.plan, each.gradient.backward])),
  ];
  await inScratch(async (cwd) => {
    const replay = await buildReplay(callees, library, timeLimit, cwd);
    for (const pair of pairs) outcomes.set(pair.source.name, await checkGradient(pair, replay));
  });
  return outcomes;
}

async function buildReplay(
  callees: readonly CallPlan[],
  library: string,
  timeLimit: number,
  cwd: string,
): Promise<Replay> {
  const { triple } = originOf(library).platform ?? platformOfTriple();
  writeFileSync(join(cwd, 'callees.c'), printCallees(callees));
  const sources = ['-I', SUPPORT, join(SUPPORT, 'replay.c'), 'callees.c'];
  const flags = ['-std=c11', '-O1', '-s', '-o', 'replay', ...sources];
  await compileC('build the harness for gradients', flags, { cwd, targetTriple: triple });

  return async (plan, calls) => {
    const [{ file, unpack }, path] = [pack(calls), join(cwd, 'calls')];
    writeFileSync(path, file);
    const args = [resolve(library), String(timeLimit), path, String(callees.indexOf(plan))];
    const { ok } = await runOn(platformFor(triple), join(cwd, 'replay'), args, { cwd });
    return ok ? unpack(readFileSync(path)) : undefined;
  };
}
