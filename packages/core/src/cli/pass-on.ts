import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { formatDiagnostic } from '../model/diagnostic';
import { COMPILER_HINT, findCompiler } from '../toolchain/compiler/compiler';
import { inScratch } from '../toolchain/system/files';
import { loadSource } from '../toolchain/modules';
import { programFailure, run } from '../toolchain/system/run';
import { copyToPassOn } from '../toolchain/unmended';

export type Outcome = 'ok' | 'badInput' | 'badUsage';

/** Runs the real compiler in the working folder, on a normalised copy of the source. */
export function passOn(args: readonly string[]): Promise<Outcome> {
  const source = args.find((arg) => arg.endsWith('.ea'));
  return inScratch(async (scratch) => {
    // The compiler names its outputs after the file.
    const copy = join(scratch, basename(source ?? 'none'));
    if (source) {
      const { text, warnings } = copyToPassOn(loadSource(source));
      writeFileSync(copy, text);
      for (const each of warnings) console.error(formatDiagnostic(each));
    }
    const result = await run(
      await findCompiler(),
      args.map((arg) => (arg === source ? copy : arg)),
      { timeLimit: 600, hint: COMPILER_HINT },
    );
    if (!result.ok && result.code !== 1) {
      throw programFailure('the Eä compiler crashed: it', result, { file: source });
    }
    const restore = (text: string): string => text.replaceAll(copy, () => source ?? copy).trimEnd();
    if (result.stdout) console.log(restore(result.stdout));
    if (result.stderr) console.error(restore(result.stderr));
    if (result.ok) return 'ok';
    return result.stderr.startsWith('error: unknown option') ? 'badUsage' : 'badInput';
  });
}
