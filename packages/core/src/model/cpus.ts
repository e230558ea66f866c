/** Levels that name the same instructions on every machine, lowest first. */
export const CPU_LEVELS = ['x86-64', 'x86-64-v2', 'x86-64-v3', 'x86-64-v4'] as const;

/** The names in a `cpu` option, which is a list or has commas between them. */
export function cpuNames(cpu: string | readonly string[] | undefined): string[] {
  return [cpu ?? []].flat().flatMap((each) => each.split(',').map((name) => name.trim()));
}

/** Whether the `cpu` option leaves the choice of instructions to the machine that compiles. */
export function isNative(cpu: string | readonly string[] | undefined): boolean {
  const names = cpuNames(cpu);
  return names.length === 0 || names.includes('native');
}
