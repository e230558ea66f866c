// The features of a CPU that a library checks for as it loads.
import { CPU_LEVELS } from '../model/cpus';
import { failure, quote, type EaError } from '../model/diagnostic';
import type { Platform } from '../model/platform';

/** The fields of `struct ea_feature` in support/cpu.h, and the macro that clang defines. */
export interface Feature {
  readonly name: string;
  readonly level: number;
  readonly leaf: number;
  readonly subleaf: number;
  readonly register: number;
  readonly bit: number;
  readonly state: number;
  readonly macro: string;
}

const [EAX, EBX, ECX, EDX] = [0, 1, 2, 3];
const [YMM, ZMM, APX] = [0x06, 0xe6, 0x80000];
const EXTENDED = 0x80000001;
const NO_LEVEL = CPU_LEVELS.length + 1;

/** `bits` gives each feature's place in one register of one CPUID leaf. */
function group(
  level: number,
  [leaf, subleaf, register]: readonly [number, number, number],
  state: number,
  bits: Readonly<Record<string, number>>,
): Feature[] {
  return Object.entries(bits).map(([name, bit]) => {
    const macro = `__${name.toUpperCase().replace('.', '_')}__`;
    return { name, level, leaf, subleaf, register, bit, state, macro };
  });
}

/** Only what LLVM may emit for a kernel: a CPU is not refused for lacking, say, AES. */
const FEATURES: readonly Feature[] = [
  group(2, [1, 0, ECX], 0, { sse3: 0, ssse3: 9, 'sse4.1': 19, 'sse4.2': 20, popcnt: 23 }),
  group(3, [1, 0, ECX], YMM, { avx: 28, fma: 12, f16c: 29 }),
  group(3, [7, 0, EBX], YMM, { avx2: 5 }),
  group(3, [7, 0, EBX], 0, { bmi: 3, bmi2: 8 }),
  group(3, [1, 0, ECX], 0, { movbe: 22 }),
  group(3, [EXTENDED, 0, ECX], 0, { lzcnt: 5 }),
  group(4, [7, 0, EBX], ZMM, {
    avx512f: 16,
    avx512dq: 17,
    avx512cd: 28,
    avx512bw: 30,
    avx512vl: 31,
  }),
  group(NO_LEVEL, [7, 0, EBX], ZMM, { avx512ifma: 21 }),
  group(NO_LEVEL, [7, 0, ECX], ZMM, {
    avx512vbmi: 1,
    avx512vbmi2: 6,
    avx512vnni: 11,
    avx512bitalg: 12,
    avx512vpopcntdq: 14,
  }),
  group(NO_LEVEL, [7, 0, EDX], ZMM, { avx512fp16: 23 }),
  group(NO_LEVEL, [7, 0, ECX], 0, { gfni: 8 }),
  group(NO_LEVEL, [7, 1, EAX], YMM, { avxvnni: 4, avxifma: 23 }),
  group(NO_LEVEL, [7, 1, EDX], YMM, { avxvnniint8: 4, avxvnniint16: 10 }),
  group(NO_LEVEL, [7, 1, EDX], APX, { apx_f: 21 }),
  group(NO_LEVEL, [EXTENDED, 0, ECX], 0, { sse4a: 6, tbm: 21 }),
  group(NO_LEVEL, [EXTENDED, 0, ECX], YMM, { xop: 11, fma4: 16 }),
].flat();

const [HWCAP, HWCAP2] = [16, 26];

/** On AArch64, `leaf` is an entry of the auxiliary vector. A name that is a flag's is as the flag's. */
const ARM_FEATURES: readonly Feature[] = (
  [
    ['fp16', HWCAP, 10, 'FP16_VECTOR_ARITHMETIC'],
    ['rdm', HWCAP, 12, 'QRDMX'],
    ['fcma', HWCAP, 14, 'COMPLEX'],
    ['sha3', HWCAP, 17, 'SHA3'],
    ['dotprod', HWCAP, 20, 'DOTPROD'],
    ['sve', HWCAP, 22, 'SVE'],
    ['fp16fml', HWCAP, 23, 'FP16_FML'],
    ['sve2', HWCAP2, 1, 'SVE2'],
    ['i8mm', HWCAP2, 13, 'MATMUL_INT8'],
    ['cssc', HWCAP2, 34, 'CSSC'],
  ] as const
).map(([name, leaf, bit, macro]) => {
  const unused = { level: 0, subleaf: 0, register: 0, state: 0 };
  return { ...unused, name, leaf, bit, macro: `__ARM_FEATURE_${macro}` };
});

/** Every Mac with an AArch64 has these, and macOS 11 cannot be asked about them. */
const OF_EVERY_MAC = ['fp16', 'rdm', 'fcma', 'sha3', 'dotprod', 'fp16fml'];

/** Those that clang defines among these `macros`, which are its output for `-dM -E`. */
export function featuresIn(macros: string, { architecture, system }: Platform): Feature[] {
  const all = architecture === 'aarch64' ? ARM_FEATURES : FEATURES;
  const given = system === 'macos' ? OF_EVERY_MAC : [];
  return all.filter(({ name, macro }) => macros.includes(` ${macro} `) && !given.includes(name));
}

export function unknownCpu(cpu: string, { architecture }: Platform): EaError {
  const isArm = architecture === 'aarch64';
  const known = ['native', ...(isArm ? [] : CPU_LEVELS)].map(quote).join(', ');
  return failure(`unknown CPU ${quote(cpu)}`, {
    hint: `expected ${known}, or one of LLVM's names such as \`${isArm ? 'neoverse-n1' : 'znver3'}\``,
  });
}
