// Our own C. An edit to a kernel's body seldom changes it, so what is made of it is kept.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../root';
import { cacheFolder } from '../system/cache-folder';
import { digest } from '../system/digest';
import { writeFiles } from '../system/files';
import { runClang, type Linking } from './tools';

/** The folder of core's fixed C. */
export const SUPPORT = join(ROOT, 'support');

const INCLUDED = ['cpu.h', 'cpu.c', 'stack.c', 'half.c', 'fma.c', 'dll.c', 'system.h'];

/** Returns the object of a text that may include those. It must run on any CPU, as it checks the CPU. */
export function compileSupport(
  job: Linking,
  stem: string,
  text: string,
  level = '-O0',
): Promise<string> {
  const flags = [
    level,
    ...job.platform.supportFlags,
    '-ffreestanding',
    '-fno-stack-protector',
    '-ffp-contract=off',
    '-fasynchronous-unwind-tables',
    '-I',
    SUPPORT,
  ];
  const { system } = job.platform;
  const own = system === 'none' ? ['wasm-libc.c', 'wasm-stack.c'] : [`system-${system}.h`];
  const included = [...INCLUDED, ...own].map((file) => readFileSync(join(SUPPORT, file), 'utf8'));
  return kept(job, `${stem}.o`, [text, flags, included], () =>
    runClang(job, `${stem}.c`, text, flags),
  );
}

/**
 * Puts `file` in the job's folder, and returns its name: from the cache if that one was made from the
 * same `inputs` and is whole, and else by `make`. The cache holds only the last of each name.
 */
export async function kept(
  { folder, platform, zig }: Linking,
  file: string,
  inputs: unknown,
  make: () => Promise<unknown>,
): Promise<string> {
  const { size, mtimeMs } = statSync(zig);
  const key = digest(JSON.stringify([zig, size, mtimeMs, inputs]));
  const entry = join(cacheFolder(), 'objects', platform.name, file);
  const content = unsealed(entry, key);
  if (content) {
    writeFileSync(join(folder, file), content);
    return file;
  }
  await make();
  try {
    const made = readFileSync(join(folder, file));
    const seal = Buffer.from(key + digest(made));
    writeFiles('', [{ path: entry, content: Buffer.concat([seal, made]) }]);
  } catch {
    // A cache that cannot be written only costs time.
  }
  return file;
}

/** An entry starts with two digests: its key, and that of what follows. */
function unsealed(entry: string, key: string): Buffer | undefined {
  try {
    const whole = readFileSync(entry);
    const content = whole.subarray(2 * key.length);
    return whole.toString('latin1', 0, 2 * key.length) === key + digest(content)
      ? content
      : undefined;
  } catch {
    return undefined;
  }
}
