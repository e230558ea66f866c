import { CPU_LEVELS, cpuNames, isNative } from '../model/cpus';
import { failure, quote } from '../model/diagnostic';
import { WASM_FLAGS, type Platform } from '../model/platform';

/** The compiler's flags that allow more than a CPU's name does, and the architecture of each. */
export const EXTENSIONS = {
  avx512: 'x86_64',
  dotprod: 'aarch64',
  i8mm: 'aarch64',
  fp16: 'aarch64',
} as const;

export type Extension = keyof typeof EXTENSIONS;

/** One compilation of a module. */
export interface Build {
  readonly cpu: string;
  readonly extensions: readonly Extension[];
}

export type BuildChoice = Readonly<Partial<Record<Extension, boolean>>> & {
  readonly cpu?: string | readonly string[];
  /** Present if the platform was named. */
  readonly platform?: string;
};

/** The builds that the options ask for, lowest first. */
export function buildsFor(choice: BuildChoice, platform: Platform, isHost: boolean): Build[] {
  const { architecture, baseline } = platform;
  const extensions = (Object.keys(EXTENSIONS) as Extension[]).filter((each) => choice[each]);
  const foreign = extensions.find((each) => EXTENSIONS[each] !== architecture);
  if (foreign) {
    throw failure(
      `${quote(foreign)} is for ${EXTENSIONS[foreign]}, and the target is ${architecture}`,
      {
        hint: 'turn it off, or set `platform` or --platform',
      },
    );
  }

  // An engine makes the code for the CPU that it finds.
  if (platform.format === 'wasm') return [{ cpu: baseline, extensions }];

  const names = [...new Set(cpusOf(choice, platform))];
  const level = architecture === 'aarch64' && names.find((name) => name.startsWith('x86-64'));
  if (level) {
    throw failure(`${quote(level)} is no CPU of AArch64`, {
      hint: `for this target, set \`cpu\` or --target to ${quote(baseline)}, or to a name such as \`neoverse-n1\``,
    });
  }
  if (names.length <= 1) {
    const [cpu = 'native'] = names;
    // This machine's CPU says nothing of another's.
    return [{ cpu: cpu === 'native' && !isHost ? baseline : cpu, extensions }];
  }

  const levels = architecture === 'x86_64' ? CPU_LEVELS.filter((each) => names.includes(each)) : [];
  const other = names.find((name) => !levels.some((each) => each === name));
  if (other !== undefined) {
    throw failure(`${quote(other)} cannot be one of several CPUs`, {
      hint: `on x86-64, list only the levels ${CPU_LEVELS.map(quote).join(', ')}`,
    });
  }
  if (choice.avx512 && !names.includes('x86-64-v4')) {
    throw failure('`avx512` applies to the level `x86-64-v4`, which is not in the list', {
      hint: 'add that level, or turn `avx512` off',
    });
  }
  return levels.map((cpu) => ({ cpu, extensions: cpu === 'x86-64-v4' ? extensions : [] }));
}

/** For a platform that is named, the default is what is safe to ship, and never this machine's CPU. */
function cpusOf(choice: BuildChoice, { portableCpus }: Platform): readonly string[] {
  const names = cpuNames(choice.cpu);
  if (choice.platform === undefined || names.length > 1 || !isNative(names)) return names;
  return [...portableCpus, ...(choice.avx512 ? ['x86-64-v4'] : [])];
}

/** Of a choice that is made for several platforms at once, the part that concerns one. */
export function choiceFor<Choice extends BuildChoice>(choice: Choice, platform: Platform): Choice {
  const isArm = platform.architecture === 'aarch64';
  const foreign = Object.entries(EXTENSIONS).filter(([, each]) => each !== platform.architecture);
  return {
    ...choice,
    ...Object.fromEntries(foreign.map(([name]) => [name, false])),
    cpu: cpuNames(choice.cpu).filter((name) => !(isArm && name.startsWith('x86-64'))),
    platform: platform.name,
  };
}

/** What tells clang of a build. */
export function cpuFlags(
  { cpu, extensions }: Build,
  { architecture, baseline, format }: Platform,
): string[] {
  if (format === 'wasm') return [...WASM_FLAGS];
  if (architecture === 'aarch64') return [`-mcpu=${[cpu, ...extensions].join('+')}`];
  const avx512 = extensions.length > 0 ? ['-mavx512f', '-mavx512vl', '-mavx512bw'] : [];
  return [`-march=${cpu === 'generic' ? baseline : cpu}`, ...avx512];
}

/** The CPU's name, which is the user's text, made fit for a symbol or a file. */
export function labelOf({ cpu }: Build): string {
  return cpu.replace(/[^\w.-]/g, '_');
}
