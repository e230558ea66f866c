/** Loaded on first use: it takes longer than most executors do, and they have no need of it. */
export function devkit(): Promise<typeof import('@nx/devkit')> {
  return import('@nx/devkit');
}
