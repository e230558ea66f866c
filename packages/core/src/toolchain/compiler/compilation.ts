// The runs of the Eä compiler that one source needs. It is only a front end: none of its code is kept.
import { join } from 'node:path';
import type { Unit } from '../../link/job';
import { EaError } from '../../model/diagnostic';
import { hasTwin } from '../../model/module';
import { readDocument } from '../../model/read-metadata';
import { twinSymbol } from '../../model/twins';
import { functionName } from '../../rewrite/frame';
import { candidatesOf, printMended } from '../../rewrite/mend';
import { copyWithout, hollowCopy, wholeCopy } from '../../rewrite/mend/copy';
import { printTwins } from '../../rewrite/twin';
import { crossCheck } from '../../source/cross-check';
import type { SourceReading } from '../../source/read-source';
import { readTextFile } from '../system/files';
import { together, type RunResult } from '../system/run';
import { missingLibrary } from './compiler';
import { compilerFailure, isInSource, mendFailure, twinFailure } from './compiler-errors';
import { fastMathOf } from './fastmath';
import type { Invoke } from './invoke';

/** Has the compiler check the source, and returns the IR of its exports, their mends and their twins. */
export async function emitUnits(
  reading: SourceReading,
  cwd: string,
  invoke: Invoke,
): Promise<Unit[]> {
  const twins = printTwins(reading);
  const flawed = candidatesOf(reading).flatMap((each) => (each.flawed ? each.name : []));
  const mends = flawed.length > 0;
  // The files have fixed names, so that none can be taken for a flag.
  const emit = (file: string, text: string): Promise<RunResult> =>
    invoke(file, text, '--emit-llvm');
  const none = Promise.resolve(undefined);
  const [whole, hollow, others, mended, guarded] = await together(
    emit('kernel', wholeCopy(reading)),
    // Only `--lib` writes metadata, and it has least to do where there are no bodies.
    invoke('hollow', hollowCopy(reading), '--lib'),
    mends ? emit('others', copyWithout(reading, flawed)) : none,
    mends ? emit('mended', printMended(reading, flawed)) : none,
    twins ? emit('twins', twins.text) : none,
  );

  // It may fail on the very code that is mended.
  if (!whole.ok && (!mends || isInSource(whole))) throw inSource(reading, whole);
  if (!hollow.ok) throw inSource(reading, hollow);
  checkDeclarations(reading, join(cwd, 'hollow.ea.json'));
  if (others?.ok === false) throw inSource(reading, others);
  if (mended?.ok === false)
    throw whole.ok ? mendFailure(reading, mended) : inSource(reading, whole);
  if (guarded?.ok === false) throw twinFailure(reading, guarded);

  const plain = reading.module.exports.flatMap(({ name }) => (flawed.includes(name) ? [] : name));
  const twinned = reading.module.exports.filter(hasTwin).map(({ name }) => name);
  return [
    {
      suffix: '',
      ir: (others ?? whole).stdout,
      exports: plain,
      fastMath: fastMathOf(reading, plain),
    },
    {
      suffix: '-mended',
      ir: mended?.stdout ?? '',
      exports: flawed,
      fastMath: fastMathOf(reading, flawed, { callee: functionName }),
    },
    {
      suffix: '-twins',
      ir: guarded?.stdout ?? '',
      exports: twins?.symbols ?? [],
      recursion: twins?.recursion,
      fastMath: fastMathOf(reading, twinned, { entry: twinSymbol, callee: functionName }),
    },
  ].filter(({ exports }) => exports.length > 0);
}

function inSource(reading: SourceReading, result: RunResult): EaError {
  return missingLibrary(result) ?? compilerFailure(reading, result);
}

/** Compares the compiler's reading of the declarations with ours. */
function checkDeclarations(reading: SourceReading, metadata: string): void {
  const theirs = readDocument({ ...readTextFile(metadata), name: "the compiler's metadata" });
  const hint = 'this compiler reads the declaration differently, so no safe binding can be made';
  const differences = crossCheck(reading, theirs, hint);
  if (differences.length > 0) throw new EaError(differences);
}
