// Temporary files and folders are named after the process that made them. It removes them, also when
// it is interrupted. If it is killed, a later one does.
import { randomBytes } from 'node:crypto';
import { lstatSync, readdirSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { digest } from './digest';

const OWNED = /^(?:ea|\.staging)-([\da-f]{8})-(\d+)-[\da-f]{8}$/;
const DAY = 86_400_000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

let space: string | undefined;

/** Where this process's id means this process: containers and machines may share a folder. */
function ownSpace(): string {
  const namespace = (): string => readlinkSync('/proc/self/ns/pid');
  return (space ??= digest(`${hostname()} ${orNothing(namespace) ?? ''}`).slice(0, 8));
}

const swept = new Set<string>();

/** A free path in `folder`, from which what ended processes have left is removed first. */
export function temporaryPath(folder: string, prefix: 'ea' | '.staging'): string {
  if (!swept.has(folder)) {
    swept.add(folder);
    for (const name of orNothing(() => readdirSync(folder)) ?? []) {
      if (orNothing(() => isAbandoned(folder, name))) remove(join(folder, name));
    }
  }
  return join(folder, [prefix, ownSpace(), process.pid, randomBytes(4).toString('hex')].join('-'));
}

function isAbandoned(folder: string, name: string): boolean {
  const [, theirs, id] = OWNED.exec(name) ?? [];
  if (!id) return false;
  if (theirs !== ownSpace()) return lstatSync(join(folder, name)).mtimeMs < Date.now() - DAY;
  try {
    return !process.kill(Number(id), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

const held = new Set<string>();

/** Removes `path` after `work`, or as soon as the process is told to end. */
export async function removingAfter<Result>(
  path: string,
  work: () => Promise<Result>,
): Promise<Result> {
  if (held.size === 0) listen('prependListener');
  held.add(path);
  try {
    return await work();
  } finally {
    remove(path);
    // A signal that came during synchronous work is delivered in the event loop's next full turn.
    await setImmediate();
    await setImmediate();
    held.delete(path);
    if (held.size === 0) listen('removeListener');
  }
}

/** Only while a folder is held: with a listener, a signal has to wait for synchronous work. */
function listen(how: 'prependListener' | 'removeListener'): void {
  const events: NodeJS.EventEmitter = process;
  for (const signal of SIGNALS) events[how](signal, interrupt);
  events[how]('exit', removeHeld);
}

function interrupt(signal: NodeJS.Signals): void {
  process.removeListener(signal, interrupt);
  // The program has a listener of its own, which may let the work go on.
  if (process.listenerCount(signal) > 0) return;
  removeHeld();
  process.kill(process.pid, signal);
}

function removeHeld(): void {
  for (const path of held) remove(path);
}

/** A tool that is being ended may still add a file. */
function remove(path: string): void {
  orNothing(() => rmSync(path, { recursive: true, force: true, maxRetries: 3, retryDelay: 20 }));
}

/** Tidying up is no reason to fail. */
function orNothing<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
