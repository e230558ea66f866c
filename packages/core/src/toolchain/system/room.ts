import { statfsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { isEaError } from '../../model/diagnostic';

const MIB = 2 ** 20;

/** Whether a write failed for a full disk, a quota or a limit on a file's size. */
export function isForRoom(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((error as NodeJS.ErrnoException).code ?? '');
}

/**
 * The system's error, if work in `folder` failed for want of room there. A tool that runs out may
 * crash, or blame its input, so the folder itself is tried.
 */
export function lackOfRoom(folder: string, error: unknown): unknown {
  const isElsewhere = (file = folder): boolean => !resolve(file).startsWith(folder);
  const hasOwnCause =
    isEaError(error) &&
    error.diagnostics.some(
      ({ excerpt, file, message }) =>
        excerpt ?? (isElsewhere(file) && message.startsWith('cannot ')),
    );
  if (hasOwnCause) return undefined;
  try {
    writeFileSync(join(folder, '.room'), Buffer.alloc(MIB, 1));
    // A large tool may have removed what it could not finish.
    const { bavail, bsize } = statfsSync(folder);
    const [said] = /no space left on device|disk quota exceeded/i.exec(String(error)) ?? [];
    if (!said || bavail * bsize > 256 * MIB) return undefined;
    return Object.assign(new Error(said.toLowerCase()), { code: 'ENOSPC' });
  } catch (refusal) {
    return isForRoom(refusal) ? refusal : undefined;
  }
}
