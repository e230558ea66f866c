import { closeSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EaError, failure } from '../../model/diagnostic';
import { readDocument } from '../../model/read-metadata';
import { candidatesOf, printMended, type Candidate } from '../../rewrite/mend';
import { copyWithout, hollowCopy, wholeCopy } from '../../rewrite/mend/copy';
import { crossCheck } from '../../source/cross-check';
import type { SourceReading } from '../../source/read-source';
import type { Build } from '../linker/builds';
import { findLeaks } from '../linker/leaks';
import { readTextFile } from '../system/files';
import { CPU_LEVELS, LINKER, LINKER_HINT } from '../system/host';
import { together, type RunResult } from '../system/run';
import { missingLibrary } from './compiler';
import {
  compilerFailure,
  cpuTooLow,
  isInSource,
  lacksInstruction,
  mendFailure,
  twinFailure,
  unknownCpu,
} from './compiler-errors';

/** Runs the compiler on a file in the scratch folder. */
export type Invoke = (
  build: Omit<Build, 'stem'>,
  file: string,
  ...flags: string[]
) => Promise<RunResult>;

interface Setting {
  readonly cwd: string;
  readonly invoke: Invoke;
  readonly allowAvx512: boolean;
}

/** The files have fixed names, so that none can be taken for a flag. */
const COPY = 'kernel';
const MENDED = 'mended';
const TWINS = 'twins';

/** The runs of the compiler that one source needs. */
export class Compilation {
  private readonly candidates: readonly Candidate[];
  /** How the source failed as it was written, if mends may yet put that right. */
  private refusal?: RunResult;
  private isChecked = false;

  constructor(
    private readonly reading: SourceReading,
    private readonly setting: Setting,
  ) {
    this.candidates = candidatesOf(reading);
  }

  /** Compiles the exports, mended where they need it, and their twins. Returns the objects. */
  async objects(build: Build, twins: string | undefined): Promise<string[]> {
    const [own, ...guarded] = await together(
      this.exports(build),
      ...(twins ? [this.compile(build, TWINS, twins)] : []),
    );
    return [...own, ...guarded];
  }

  /**
   * Has the compiler check the whole source, and compares its reading of it with ours. Returns the
   * object of that run, if there is one.
   */
  private async checkDeclarations(build: Build): Promise<Buffer | undefined> {
    const { reading } = this;
    this.isChecked = true;
    // Only `--lib` writes metadata. It deletes its object, which can still be read if it is held open.
    const held = openSync(join(this.setting.cwd, `${COPY}.o`), 'w+');
    let whole: RunResult, object: Buffer;
    try {
      whole = await this.attempt(build, COPY, wholeCopy(reading), '--lib');
      object = readFileSync(held);
    } finally {
      closeSync(held);
    }
    if (!whole.ok && !isInSource(whole) && this.candidates.some(({ flawed }) => flawed)) {
      this.refusal = whole;
      await this.check(build, COPY, await this.attempt(build, COPY, hollowCopy(reading), '--lib'));
    } else await this.check(build, COPY, whole);

    const metadata = readTextFile(join(this.setting.cwd, `${COPY}.ea.json`));
    const theirs = readDocument({ ...metadata, name: "the compiler's metadata" });
    const hint = 'this compiler reads the declaration differently, so no safe binding can be made';
    const differences = crossCheck(reading, theirs, hint);
    if (differences.length > 0) throw new EaError(differences);
    return whole.ok && object.length > 0 ? object : undefined;
  }

  private async exports(build: Build): Promise<string[]> {
    const { reading, candidates } = this;
    const whole = this.isChecked ? undefined : await this.checkDeclarations(build);
    const compileAllBut = (names: readonly string[]): Promise<string> =>
      this.compile(
        build,
        COPY,
        names.length > 0 ? copyWithout(reading, names) : wholeCopy(reading),
      );
    const flawed = candidates.filter((each) => each.flawed).map(({ name }) => name);
    const copy = objectName(build, COPY);
    if (whole && flawed.length === 0) writeFileSync(join(this.setting.cwd, copy), whole);
    else await compileAllBut(flawed);

    const leaks = findLeaks(readFileSync(join(this.setting.cwd, copy)));
    const leaking = candidates.filter(
      ({ flawed, mayLeak, reach }) =>
        !flawed &&
        mayLeak &&
        (reach.some((each) => leaks.exports.has(each)) || (leaks.elsewhere && reach.length > 1)),
    );
    const mended = [...flawed, ...leaking.map(({ name }) => name)];
    if (leaking.length > 0) await compileAllBut(mended);

    const objects = [copy];
    if (mended.length > 0)
      objects.push(await this.compile(build, MENDED, printMended(reading, mended)));
    return objects;
  }

  private async compile(build: Build, file: string, text: string): Promise<string> {
    const { cwd } = this.setting;
    await this.check(build, file, await this.attempt(build, file, text));
    const object = objectName(build, file);
    renameSync(join(cwd, `${file}.o`), join(cwd, object));
    return object;
  }

  private attempt(
    build: Build,
    file: string,
    text: string,
    ...flags: string[]
  ): Promise<RunResult> {
    writeFileSync(join(this.setting.cwd, `${file}.ea`), text);
    return this.setting.invoke(build, file, ...flags);
  }

  /** Throws unless the run gave code for the CPU that was asked for. */
  private async check({ cpu }: Build, file: string, result: RunResult): Promise<void> {
    const { reading, refusal } = this;
    const { invoke, allowAvx512 } = this.setting;
    const levels = reading.architecture === 'x86_64' ? CPU_LEVELS : [];
    // The compiler only warns of this, and goes on with some other CPU.
    if (result.stderr.includes('is not a recognized processor')) throw unknownCpu(cpu, levels);
    if (result.ok) return;
    const missing = missingLibrary(result);
    if (missing) throw missing;
    if (result.stderr.includes('failed to invoke linker')) {
      throw failure(`\`${LINKER}\` was not found`, { hint: LINKER_HINT });
    }
    const asksForAvx512 = result.stderr.includes('--avx512');
    if (lacksInstruction(result) || (asksForAvx512 && allowAvx512)) {
      for (const level of levels.slice(levels.findIndex((each) => each === cpu) + 1)) {
        const extensions = allowAvx512 && level === levels.at(-1) ? (['avx512'] as const) : [];
        if ((await invoke({ cpu: level, extensions }, file)).ok)
          throw cpuTooLow(reading, result, cpu, level);
      }
      throw cpuTooLow(reading, result, cpu, undefined);
    }
    if (file === COPY || asksForAvx512) throw compilerFailure(reading, result);
    if (file === TWINS) throw twinFailure(reading, result);
    throw refusal ? compilerFailure(reading, refusal) : mendFailure(reading, result);
  }
}

function objectName({ stem }: Build, file: string): string {
  return `${stem}-${file}.o`;
}
