import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { formatDiagnostic, placeIn, type TextFile } from '../model/diagnostic';
import { isSource } from '../model/names';
import { copyToPassOn } from '../rewrite/mend/unmended';
import { COMPILER_HINT, findCompiler } from '../toolchain/compiler/compiler';
import { offsetOf } from '../toolchain/compiler/compiler-errors';
import { loadSource } from '../toolchain/modules';
import { inScratch, readFolder, writeFiles, type OutputFile } from '../toolchain/system/files';
import { programFailure, run } from '../toolchain/system/run';

export type Outcome = 'ok' | 'badInput' | 'badUsage';

/** Runs the real compiler on a normalised copy of the source, and puts what it writes in place. */
export function passOn(args: readonly string[]): Promise<Outcome> {
  const source = args.find(isSource);
  const output = outputIn(args);
  return inScratch(async (scratch) => {
    // The compiler names its outputs after the file.
    const copy = join(scratch, basename(source ?? 'none'));
    const reading = source === undefined ? undefined : loadSource(source);
    if (reading) {
      const { text, warnings } = copyToPassOn(reading);
      writeFileSync(copy, text);
      for (const each of warnings) console.error(formatDiagnostic(each));
    }
    // It writes straight over its outputs, and on a full disk would leave them cut short.
    const [cwd, named] = [join(scratch, 'working'), join(scratch, 'named')];
    for (const folder of [cwd, named]) mkdirSync(folder);
    const standIns = new Map([
      [source, copy],
      [output, join(named, basename(output ?? ''))],
    ]);
    const result = await run(
      await findCompiler(),
      args.map((arg) => standIns.get(arg) ?? arg),
      { cwd, timeLimit: 600, hint: COMPILER_HINT },
    );
    if (!result.ok && result.code !== 1) {
      throw programFailure('the Eä compiler crashed: it', result, { file: source });
    }
    const restore = (text: string): string =>
      [...standIns]
        .reduce((all, [own, path]) => (own ? all.replaceAll(path, () => own) : all), text)
        .trimEnd();
    if (result.ok) {
      const beside = (file: OutputFile): OutputFile => ({
        ...file,
        path: join(dirname(output ?? ''), file.path),
      });
      writeFiles('', [...readFolder(cwd), ...readFolder(named).map(beside)]);
    }
    if (result.stdout) console.log(restore(result.stdout));
    if (result.stderr) console.error(restore(inOwnFiles(result.stderr, copy, reading?.file)));
    if (result.ok) return 'ok';
    return result.stderr.startsWith('error: unknown option') ? 'badUsage' : 'badInput';
  });
}

/** The compiler counts the lines of the copy, which holds the included files too. */
function inOwnFiles(errors: string, copy: string, file: TextFile | undefined): string {
  if (!file?.parts) return errors;
  return errors.replace(/^(.*?):(\d+)(?=:\d)/gm, (place, path: string, line: string) => {
    if (path !== copy) return place;
    const start = offsetOf(file.text, Number(line), 1);
    const found = placeIn(file)({ severity: 'error', message: '' }, { start, end: start });
    return `${found.file ?? path}:${found.excerpt?.line ?? line}`;
  });
}

/** What `-o` names, unless that is no file, such as `/dev/null`. */
function outputIn(args: readonly string[]): string | undefined {
  const path = args.includes('-o') ? args[args.lastIndexOf('-o') + 1] : undefined;
  const isDevice = path && isAbsolute(path) && existsSync(path) && !statSync(path).isFile();
  return isDevice ? undefined : path;
}
