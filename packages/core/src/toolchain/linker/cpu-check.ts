import {
  copyFileSync,
  existsSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { cachedWhole } from '../system/cache';
import { digest } from '../system/digest';
import { runCc, supportFlags, type CJob } from './cc';
import { copySupport, SUPPORT } from './support';

const SOURCES = ['cpu.h', 'cpu.c'];
const OBJECT = 'cpu.o';
const DIGEST = 'cpu.o.sha256';

/**
 * Puts the object of support/cpu.c in the job's folder, and returns its name. It is the same in every
 * library and takes longer to compile than a kernel, so it is kept for each C compiler.
 */
export async function addCpuCheck(job: CJob): Promise<string> {
  const args = [...supportFlags(job.platform), '-c', 'cpu.c', '-o', OBJECT];
  const compileIn = (folder: string): Promise<void> => {
    copySupport(folder, ...SOURCES);
    return runCc({ ...job, folder }, args);
  };
  try {
    const texts = SOURCES.map((file) => readFileSync(join(SUPPORT, file), 'utf8'));
    const key = JSON.stringify([identityOf(job.platform.cc), args, texts]);
    const name = `cpu-check-${digest(key).slice(0, 32)}`;
    const kept = await cachedWhole(name, isWhole, async (folder) => {
      await compileIn(folder);
      writeFileSync(join(folder, DIGEST), digest(readFileSync(join(folder, OBJECT))));
    });
    copyFileSync(join(kept, OBJECT), join(job.folder, OBJECT));
  } catch {
    // A cache that cannot be written only costs time, and any other fault is met again here.
    await compileIn(job.folder);
  }
  return OBJECT;
}

/** The linker accepts an empty object, and the library would then check no CPU. */
function isWhole(folder: string): boolean {
  try {
    const object = readFileSync(join(folder, OBJECT));
    return digest(object) === readFileSync(join(folder, DIGEST), 'utf8');
  } catch {
    return false;
  }
}

/** Throws if there is no such program. */
function identityOf(program: string): unknown[] {
  const folders = program.includes('/') ? ['.'] : (process.env.PATH ?? '').split(delimiter);
  const found = folders.map((each) => resolve(each, program)).find((each) => existsSync(each));
  const { size, mtimeMs } = statSync(found ?? '');
  return [found, realpathSync.native(found ?? ''), size, mtimeMs];
}
