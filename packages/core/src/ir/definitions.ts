// Instructions of x86, in IR for any CPU. Each gives the same bits as the instruction.

/** A function's result, its parameters and its instructions. */
export type Definition = readonly [returns: string, params: string, body: readonly string[]];

const DEFINITIONS = new Map<string, () => Definition>([
  ['llvm.x86.ssse3.pmadd.ub.sw.128', () => multiplyBytes(16)],
  ['llvm.x86.avx2.pmadd.ub.sw', () => multiplyBytes(32)],
  ['llvm.x86.avx512.pmaddubs.w.512', () => multiplyBytes(64)],
  ['llvm.x86.sse2.pmadd.wd', () => multiplyWords(8)],
  ['llvm.x86.avx2.pmadd.wd', () => multiplyWords(16)],
  ['llvm.x86.avx512.pmaddw.d.512', () => multiplyWords(32)],
  ['llvm.x86.sse2.pmovmskb.128', () => signBits(16)],
  ['llvm.x86.avx2.pmovmskb', () => signBits(32)],
  ['llvm.x86.sse2.cvttps2dq', () => truncate(4)],
]);

export function definitionOf(intrinsic: string): Definition | undefined {
  return DEFINITIONS.get(intrinsic)?.();
}

export function printDefinition([returns, params, body]: Definition, name: string): string {
  const lines = body.map((line) => `  ${line}`);
  return [`define private ${returns} @${name}(${params}) {`, 'entry:', ...lines, '}'].join('\n');
}

/** Unsigned bytes times signed ones, added in pairs with saturation. No product overflows. */
function multiplyBytes(lanes: number): Definition {
  const [given, half] = [vector(lanes, 8), vector(lanes / 2, 16)];
  const sum = `call ${half} @llvm.sadd.sat.v${lanes / 2}i16(${half} %even, ${half} %odd)`;
  const body = [...products(lanes, 8, 'zext'), `%sum = ${sum}`, `ret ${half} %sum`];
  return [half, `${given} %a, ${given} %b`, body];
}

/** Signed words times signed words, added in pairs. The one sum that overflows wraps around. */
function multiplyWords(lanes: number): Definition {
  const [given, half] = [vector(lanes, 16), vector(lanes / 2, 32)];
  const body = [
    ...products(lanes, 16, 'sext'),
    `%sum = add ${half} %even, %odd`,
    `ret ${half} %sum`,
  ];
  return [half, `${given} %a, ${given} %b`, body];
}

/** Defines `%even` and `%odd`: those lanes of `%a` times the signed `%b`, at twice the bits. */
function products(lanes: number, bits: number, extend: 'zext' | 'sext'): string[] {
  const [given, wide] = [vector(lanes, bits), vector(lanes, 2 * bits)];
  const everyOther = (first: number): string => {
    const picks = Array.from({ length: lanes / 2 }, (_, lane) => `i32 ${first + 2 * lane}`);
    return `shufflevector ${wide} %all, ${wide} poison, ${vector(lanes / 2, 32)} <${picks.join(', ')}>`;
  };
  return [
    `%x = ${extend} ${given} %a to ${wide}`,
    `%y = sext ${given} %b to ${wide}`,
    `%all = mul ${wide} %x, %y`,
    `%even = ${everyOther(0)}`,
    `%odd = ${everyOther(1)}`,
  ];
}

/** The top bit of each byte, with the first byte's lowest. */
function signBits(lanes: number): Definition {
  const body = [
    `%signs = icmp slt ${vector(lanes, 8)} %a, zeroinitializer`,
    `%bits = bitcast ${vector(lanes, 1)} %signs to i${lanes}`,
    `%mask = ${lanes < 32 ? 'zext' : 'bitcast'} i${lanes} %bits to i32`,
    'ret i32 %mask',
  ];
  return ['i32', `${vector(lanes, 8)} %a`, body];
}

/** Floats as integers, rounded towards 0. One that does not fit gives the lowest, as does a NaN. */
export function truncate(lanes: number): Definition {
  const [floats, integers] = [`<${lanes} x float>`, vector(lanes, 32)];
  const body = [
    `%size = call ${floats} @llvm.fabs.v${lanes}f32(${floats} %a)`,
    `%fits = fcmp olt ${floats} %size, splat (float ${2 ** 31}.0)`,
    `%whole = fptosi ${floats} %a to ${integers}`,
    `%all = select ${vector(lanes, 1)} %fits, ${integers} %whole, ${integers} splat (i32 ${-(2 ** 31)})`,
    `ret ${integers} %all`,
  ];
  return [integers, `${floats} %a`, body];
}

export function vector(lanes: number, bits: number): string {
  return `<${lanes} x i${bits}>`;
}
