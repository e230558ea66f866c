// More instructions of x86, which compilers from 1.11 on use. On x86 a higher level of CPU has them, and
// ARM has its own, so only WebAssembly gets these definitions.
import { truncate, vector, type Definition } from './definitions';

const PACK = /^(sse2|sse41|avx2)\.pack([su])s(wb|dw)(\.128)?$/;

export function shuffleFor(intrinsic: string): Definition | undefined {
  const name = intrinsic.replace('llvm.x86.', '');
  const halves = name.startsWith('avx') ? 2 : 1;
  const [, , sign, widths] = PACK.exec(name) ?? [];
  if (sign) return pack(halves, widths === 'wb' ? 16 : 32, sign === 's');
  if (/^(ssse3|avx2)\.pshuf\.b(\.128)?$/.test(name)) return lookUpBytes(halves);
  if (/^(ssse3|avx2)\.phadd\.w(\.128)?$/.test(name)) return addPairs(halves);
  if (name === 'avx2.permd' || name === 'avx2.permps') return permute(name.endsWith('d'));
  if (name === 'sse2.cvtps2dq' || name === 'avx.cvt.ps2dq.256') return round(4 * halves);
  // There is one thread, and no store goes past a cache.
  return name === 'sse.sfence' ? ['void', '', ['ret void']] : undefined;
}

function shuffle(type: string, a: string, b: string, picks: readonly number[]): string {
  const mask = picks.map((each) => `i32 ${each}`).join(', ');
  return `shufflevector ${type} ${a}, ${type} ${b}, ${vector(picks.length, 32)} <${mask}>`;
}

function upTo(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** The lanes of `%a` and `%b` as AVX has them: each 128 bits of the one, and then of the other. */
function byHalves(halves: number, lanes: number): number[] {
  return upTo(halves).flatMap((half) =>
    [half, halves + half].flatMap((part) => upTo(lanes).map((lane) => part * lanes + lane)),
  );
}

/** Signed lanes, saturated to half their bits. */
function pack(halves: number, bits: number, isSigned: boolean): Definition {
  const lanes = (halves * 128) / bits;
  const [given, all] = [vector(lanes, bits), vector(2 * lanes, bits)];
  const narrow = vector(2 * lanes, bits / 2);
  const low = isSigned ? -(2 ** (bits / 2 - 1)) : 0;
  const bound = (how: string, value: string, end: number): string =>
    `call ${all} @llvm.${how}.v${2 * lanes}i${bits}(${all} ${value}, ${all} splat (i${bits} ${end}))`;
  const body = [
    `%all = ${shuffle(given, '%a', '%b', byHalves(halves, 128 / bits))}`,
    `%raised = ${bound('smax', '%all', low)}`,
    `%fitting = ${bound('smin', '%raised', low + 2 ** (bits / 2) - 1)}`,
    `%packed = trunc ${all} %fitting to ${narrow}`,
    `ret ${narrow} %packed`,
  ];
  return [narrow, `${given} %a, ${given} %b`, body];
}

/** The low four bits of an index pick a byte of its own half, and its top bit gives 0. */
function lookUpBytes(halves: number): Definition {
  const [given, part] = [vector(16 * halves, 8), vector(16, 8)];
  const parts = upTo(halves).flatMap((half) => {
    const picks = upTo(16).map((lane) => 16 * half + lane);
    return [
      `%table${half} = ${shuffle(given, '%a', 'poison', picks)}`,
      `%at${half} = ${shuffle(given, '%at', 'poison', picks)}`,
      `%part${half} = call ${part} @llvm.wasm.swizzle(${part} %table${half}, ${part} %at${half})`,
    ];
  });
  const body = [
    `%at = and ${given} %b, splat (i8 ${0x8f - 256})`,
    ...parts,
    `%all = ${shuffle(part, '%part0', `%part${halves - 1}`, upTo(16 * halves))}`,
    `ret ${given} %all`,
  ];
  return [given, `${given} %a, ${given} %b`, body];
}

function addPairs(halves: number): Definition {
  const given = vector(8 * halves, 16);
  const everyOther = (first: number): string =>
    shuffle(
      given,
      '%a',
      '%b',
      byHalves(halves, 8).filter((lane) => lane % 2 === first),
    );
  const body = [
    `%even = ${everyOther(0)}`,
    `%odd = ${everyOther(1)}`,
    `%sum = add ${given} %even, %odd`,
    `ret ${given} %sum`,
  ];
  return [given, `${given} %a, ${given} %b`, body];
}

/** The low three bits of an index pick a lane. */
function permute(isInteger: boolean): Definition {
  const scalar = isInteger ? 'i32' : 'float';
  const [table, indexes] = [`<8 x ${scalar}>`, vector(8, 32)];
  const lanes = upTo(8).flatMap((lane) => [
    `%at${lane} = extractelement ${indexes} %at, i32 ${lane}`,
    `%lane${lane} = extractelement ${table} %a, i32 %at${lane}`,
    `%all${lane} = insertelement ${table} ${lane > 0 ? `%all${lane - 1}` : 'poison'}, ${scalar} %lane${lane}, i32 ${lane}`,
  ]);
  const body = [`%at = and ${indexes} %b, splat (i32 7)`, ...lanes, `ret ${table} %all7`];
  return [table, `${table} %a, ${indexes} %b`, body];
}

/** To the nearest integer, and from a half to the even one. */
function round(lanes: number): Definition {
  const floats = `<${lanes} x float>`;
  const [returns, , body] = truncate(lanes);
  const rounded = `%a = call ${floats} @llvm.roundeven.v${lanes}f32(${floats} %given)`;
  return [returns, `${floats} %given`, [rounded, ...body]];
}
