import { statSync } from 'node:fs';

/** Milliseconds. No file system's clock is coarser. */
const TICK = 2000;

export interface Stamp {
  /** It changes whenever the file does, and is empty if there is none. */
  readonly text: string;
  /** Whether the last change is so old that the next cannot get the same time. */
  readonly isSettled: boolean;
}

export function stampOf(path: string): Stamp {
  try {
    const { ino, ctimeNs, ctimeMs, size } = statSync(path, { bigint: true });
    return { text: `${ino} ${ctimeNs} ${size}`, isSettled: Date.now() - Number(ctimeMs) > TICK };
  } catch {
    return { text: '', isSettled: false };
  }
}
