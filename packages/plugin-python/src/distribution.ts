export const REQUIRES_PYTHON = '>=3.10';

/** The nearest name to a project's that a distribution can have. */
export function distributionName(project: string): string {
  const words = project
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .match(/[A-Za-z0-9]+/g);
  return words?.join('-') ?? 'kernels';
}
