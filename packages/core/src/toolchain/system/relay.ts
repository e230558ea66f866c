// Passes a program's output on where ours is no terminal. Nx ends each piece of a task's piped
// output with a line break, and asks for colours whether or not anyone will see them.
import type { ChildProcess } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';

/** Milliseconds to wait for the rest of the output, should the program's children hold its pipes. */
const GRACE = 1000;

/** `true` is Nx's own word. pytest takes any value for a yes, even `0`. */
export function withoutForcedColours(): Record<string, undefined> {
  const isUnwanted = ['true', '0', 'false'].includes(process.env.FORCE_COLOR ?? '');
  return isUnwanted ? { FORCE_COLOR: undefined } : {};
}

export function relayLines(child: ChildProcess): void {
  const { stdout, stderr } = child;
  if (stdout) relay(stdout, process.stdout);
  if (stderr) relay(stderr, process.stderr);
  child.on('exit', () => {
    setTimeout(() => [stdout, stderr].forEach((each) => each?.destroy()), GRACE).unref();
  });
}

function relay(from: Readable, to: Writable): void {
  let pending: Buffer[] = [];
  const flush = (): void => {
    const bytes = Buffer.concat(pending);
    if (bytes.length > 0) to.write(bytes);
  };
  from.on('data', (piece: Buffer) => {
    const end = piece.lastIndexOf('\n') + 1;
    if (end > 0) {
      pending.push(piece.subarray(0, end));
      flush();
      pending = [];
    }
    pending.push(piece.subarray(end));
  });
  from.on('close', flush);
}
