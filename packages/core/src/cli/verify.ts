import { dirname, join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { forAll } from '../model/for-all';
import { isMetadata } from '../model/names';
import { compileLibrary } from '../toolchain/compiler/compile';
import { loadMetadata, loadSourceToCompile } from '../toolchain/modules';
import { inScratch, writeFiles } from '../toolchain/system/files';
import { CALL_TIME_LIMIT, verifyLibrary, type VerifyOptions } from '../toolchain/verify';
import { command } from './command';
import { compileOptions, withCompileFlags, type CompileFlags } from './compile-flags';

export function verifyCommand(): Command {
  const self = command('ea verify').argument(
    '<file...>',
    '.ea files, or .ea.json files beside their libraries',
  );
  return withCompileFlags(self)
    .option(
      '--time-limit <seconds>',
      'the processor time that one call may take',
      seconds,
      CALL_TIME_LIMIT,
    )
    .option('--strict', 'also fail for an export that could not be checked')
    .option('--no-gradients', 'do not check each @backward against finite differences')
    .action(async (paths: string[], flags: CompileFlags & VerifyOptions) => {
      await forAll(paths, (path) => verifyFile(path, flags));
    });
}

async function verifyFile(path: string, flags: CompileFlags & VerifyOptions): Promise<unknown> {
  const print = (report: string): void => console.log(`${report}\n`);
  if (isMetadata(path)) {
    const reading = loadMetadata(path);
    return verifyLibrary(reading, join(dirname(path), reading.module.library), print, flags);
  }
  // A library that is already there may be of an older body, which no fingerprint shows.
  const reading = loadSourceToCompile(path, flags);
  const library = await compileLibrary(reading, compileOptions(flags));
  return inScratch((folder) => {
    writeFiles(folder, [library]);
    return verifyLibrary(reading, join(folder, library.path), print, flags);
  });
}

function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= 86_400) return value;
  throw new InvalidArgumentError('Give a number of seconds above 0, and at most a day.');
}
