import { join } from 'node:path';
import { programOf, type Program } from '../../body/program';
import { evaluate, holds } from '../../model/expression';
import { formatReference, type Module, type Reference } from '../../model/module';
import { planModule } from '../../plan';
import type { CallPlan } from '../../plan/plan';
import { readSource, type SourceReading } from '../../source/read-source';
import { compileLibrary } from '../../toolchain/compiler/compile';
import { inScratch, writeFiles } from '../../toolchain/system/files';
import { hostArchitecture } from '../../toolchain/system/host';
import { runSubjects } from '../../toolchain/verify';
import type { Outcome } from '../../verify/outcome';
import type { Subject } from '../../verify/subjects';
import { compilerVersion } from '../../toolchain/compiler/versions';
import type { Trial } from '../../verify/sweep';
import { readAndProve } from '..';
import type { Proof } from '../../sizes/prove-body';
import { proveExport } from '../../sizes/prove-export';

export function prove(text: string, version = compilerVersion()): SourceReading {
  return readAndProve(
    { name: 'k.ea', text },
    { architecture: hostArchitecture(), compilerVersion: version },
  );
}

/** The proof of the last export of a source, with all that does not go into the metadata. */
export function proofOf(
  text: string,
  compilerVersion?: string,
): { program: Program; proof: Proof } {
  const reading = readSource(
    { name: 'k.ea', text },
    { architecture: hostArchitecture(), compilerVersion },
  );
  const [program, exported] = [programOf(reading), reading.module.exports.at(-1)];
  if (!exported) throw new Error(`there is no export in:\n${text}`);
  return { program, proof: proveExport(program, exported) };
}

export function plansOf(module: Module): CallPlan[] {
  return planModule(module).exports.filter((each) => each.kind === 'call');
}

/** The call with these integers, if the plan accepts it and its arrays are small. */
export function trialOf({ contract }: CallPlan, values: Record<string, bigint>): Trial[] {
  const valueOf = (leaf: Reference): bigint | undefined => values[formatReference(leaf)];
  const sizes = contract.arrays.map(({ elements }) => elements && evaluate(elements, valueOf));
  const lengths = sizes.flatMap((size) =>
    size === undefined || size > 1n << 16n ? [] : [size < 0n ? 0n : size],
  );
  const accepted =
    lengths.length === sizes.length && contract.conditions.every((each) => holds(each, valueOf));
  return accepted ? [{ scalars: new Map(Object.entries(values)), lengths }] : [];
}

/** Compiles the source once, and makes the calls against guard pages. */
export async function judge(
  reading: SourceReading,
  subjects: readonly Subject[],
  timeLimit?: number,
): Promise<Outcome[]> {
  const library = await compileLibrary(reading, { optLevel: 1 });
  return inScratch((folder) => {
    writeFiles(folder, [library]);
    return runSubjects(planModule(reading.module), subjects, join(folder, library.path), timeLimit);
  });
}
