import { mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { onTestFinished, vi } from 'vitest';

export const SUM = `export func sum(data: *f32, n: i32) -> f32 {
    let mut total: f32 = 0.0
    for i in 0..n { total = total + data[i] }
    return total
}
`;

/** Makes a folder with these files the working folder, until the test ends. */
export function workIn(files: Record<string, string | Uint8Array> = {}): string {
  const before = process.cwd();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'ea test é ')));
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(before);
    rmSync(folder, { recursive: true, force: true });
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
  return folder;
}

/** Writes a program, in JavaScript with `fs` and `args` at hand, and returns its whole path. */
export function fakeProgram(path: string, body: string): string {
  const head = `#!${process.execPath}\nconst fs = require('fs'), args = process.argv.slice(2);`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${head}\n${body}\n`, { mode: 0o755 });
  return realpathSync(path);
}

/** Every file under a folder, sorted. */
export function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
}

/** The message of the EaError that `work` must end with. */
export async function refusal(work: Promise<unknown> | (() => unknown)): Promise<string> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof Error && error.name === 'EaError') return error.message;
    throw error;
  }
  throw new Error('it was not refused');
}

/** Collects what is printed through the console, until the test ends. */
export function captureConsole(): string[] {
  const lines: string[] = [];
  for (const method of ['log', 'error'] as const) {
    const spy = vi.spyOn(console, method).mockImplementation((line: string) => lines.push(line));
    onTestFinished(() => spy.mockRestore());
  }
  return lines;
}
