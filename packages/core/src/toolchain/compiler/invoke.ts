import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Extension } from '../../link/builds';
import { platformOf, type Platform } from '../../model/platform';
import { withOtherBranches } from '../../rewrite/mend/copy';
import { isHost } from '../system/platform';
import { run, type RunOptions, type RunResult } from '../system/run';
import { COMPILER_HINT } from './compiler';
import { isOnlyForX86 } from './compiler-errors';

/** Writes `<file>.ea` in the scratch folder, and runs the compiler on it. */
export type Invoke = (file: string, text: string, flag: string) => Promise<RunResult>;

interface Setting {
  readonly compiler: string;
  /** Whether that is the user's own. */
  readonly isChosen: boolean;
  readonly cwd: string;
  readonly platform: Platform;
  readonly extensions: readonly Extension[];
  readonly limit: RunOptions;
}

export function invoker({ compiler, isChosen, cwd, platform, extensions, limit }: Setting): Invoke {
  // The user's compiler may be a script that needs the real `cc`.
  const env = withIdleLinker(cwd, isChosen && isHost(platform) ? 'last' : 'first');
  const invokeFor =
    (target: Platform, allowed: readonly Extension[]): Invoke =>
    (file, text, flag) => {
      writeFileSync(join(cwd, `${file}.ea`), text);
      const triple = isHost(target) ? [] : [`--target-triple=${target.triple}`];
      const args = [`${file}.ea`, flag, '--opt-level=0', ...triple];
      const options = { ...limit, cwd, env, hint: COMPILER_HINT };
      return run(compiler, [...args, ...allowed.map((each) => `--${each}`)], options);
    };
  return async (file, text, flag) => {
    const result = await invokeFor(platform, extensions)(file, text, flag);
    if (result.ok || platform.architecture === 'x86_64' || !isOnlyForX86(result)) return result;
    // What the compiler refuses for ARM it still describes for x86-64, in IR that serves any CPU.
    const other = await invokeFor(platformOf('x86_64'), ['avx512'])(
      file,
      withOtherBranches(text),
      flag,
    );
    return !other.ok && /ARM|NEON|--fp16/.test(other.stderr) ? result : other;
  };
}

/** The compiler writes metadata only after it has linked with `cc`, which the machine need not have. */
function withIdleLinker(cwd: string, place: 'first' | 'last'): RunOptions['env'] {
  const folder = join(cwd, 'idle');
  mkdirSync(folder);
  symlinkSync('/bin/true', join(folder, 'cc'));
  const folders = place === 'first' ? [folder, process.env.PATH] : [process.env.PATH, folder];
  return { PATH: folders.join(delimiter), CC: undefined };
}
