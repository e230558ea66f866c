import { spawn } from 'node:child_process';
import { failure, quote, type EaError } from '../../model/diagnostic';
import { relayLines, withoutForcedColours } from './relay';

export interface RunOptions {
  readonly cwd?: string;
  /** Added to this process's environment. `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Seconds after which the program is killed. */
  readonly timeLimit?: number;
  /** The file and the hint for the error, should it run out of time. */
  readonly onTimeout?: { readonly file?: string; readonly hint?: string };
  /** How to get the program, for when it is missing. */
  readonly hint?: string;
  /** Lets the program write to this process's own output, in place of capturing it. */
  readonly inherit?: boolean;
}

export interface RunResult {
  readonly ok: boolean;
  /** Null if a signal ended the program. */
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** In milliseconds. Given more, Node's timer would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs a program, never through a shell. Throws only if it cannot start or runs out of time. */
export function run(
  program: string,
  args: readonly string[],
  { cwd, env, timeLimit, onTimeout, hint, inherit }: RunOptions = {},
): Promise<RunResult> {
  return new Promise((resolve, reject) => {
    const relays = inherit && !process.stdout.isTTY;
    const stdio = inherit && !relays ? 'inherit' : 'pipe';
    const child = spawn(program, args, {
      cwd,
      env: { ...process.env, ...(relays && withoutForcedColours()), ...env },
      stdio: ['ignore', stdio, stdio],
    });
    let [stdout, stderr] = ['', ''];
    if (relays) relayLines(child);
    else {
      child.stdout?.setEncoding('utf8').on('data', (text: string) => (stdout += text));
      child.stderr?.setEncoding('utf8').on('data', (text: string) => (stderr += text));
    }

    const giveUp = (seconds: number): void => {
      child.kill('SIGKILL');
      // Its own children may still hold the pipes, which would keep this process alive.
      child.stdout?.destroy();
      child.stderr?.destroy();
      reject(failure(`\`${program}\` did not finish in ${seconds} s, and was stopped`, onTimeout));
    };
    const timer = timeLimit
      ? setTimeout(giveUp, Math.min(timeLimit * 1000, LONGEST_TIMER), timeLimit)
      : undefined;

    child.on('error', (error: NodeJS.ErrnoException) => {
      clearTimeout(timer);
      const cause = START_FAULTS[error.code ?? ''] ?? `could not be started (${error.message})`;
      reject(failure(`\`${program}\` ${cause}`, { hint }));
    });
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      resolve({ ok: code === 0, code, signal, stdout, stderr });
    });
  });
}

const START_FAULTS: Partial<Record<string, string>> = {
  ENOENT: 'was not found',
  EACCES: 'is not executable',
};

/** Runs a program that must succeed, and returns what it printed. `purpose` follows "could not". */
export async function runChecked(
  purpose: string,
  program: string,
  args: readonly string[],
  options: RunOptions & { readonly failureHint?: string } = {},
): Promise<string> {
  const result = await run(program, args, options);
  if (result.ok) return result.stdout;
  throw programFailure(`could not ${purpose}: ${quote(program)}`, result, {
    hint: options.failureHint,
  });
}

/** An error that says how `subject` ended, followed by what it printed. */
export function programFailure(
  subject: string,
  result: RunResult,
  details: { hint?: string; file?: string } = {},
): EaError {
  const output = `${result.stdout}\n${result.stderr}`
    .split('\n')
    .filter((line) => line.trim() !== '');
  const lines = output.slice(-40).map((line) => `    ${line}`);
  return failure([`${subject} ${endingOf(result)}`, ...lines].join('\n'), details);
}

/** How a program ended, in words that follow its name. */
export function endingOf({ code, signal }: RunResult): string {
  return signal ? `was ended by ${signal}` : `exited with code ${String(code)}`;
}

/** Waits for all, so that no program outlives its folder, and then throws the first one's error. */
export async function together<Results extends readonly unknown[] | []>(
  ...works: { [Index in keyof Results]: Promise<Results[Index]> }
): Promise<Results> {
  const settled = await Promise.allSettled(works as readonly Promise<unknown>[]);
  return settled.map((each) => {
    if (each.status === 'rejected') throw each.reason;
    return each.value;
  }) as unknown as Results;
}
