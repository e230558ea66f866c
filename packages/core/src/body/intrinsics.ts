import type { Dialect } from '../model/dialect';
import { byteSize, parseType, type Type } from '../model/types';
import type { Term } from './syntax';
import { elementOf, shapeOf, vectorOf } from './vectors';

/** The intrinsics that the readers of a body tell apart. One that is `plain` only computes. */
export type IntrinsicKind =
  | 'load'
  | 'store'
  | 'gather'
  | 'scatter'
  | 'prefetch'
  | 'print'
  | 'splat'
  | 'lanewise'
  | 'extreme'
  | 'conversion'
  | 'narrow'
  | 'cast'
  | 'plain';

interface Call {
  readonly name: string;
  readonly args: readonly Term[];
}

export interface Intrinsic {
  readonly kind: IntrinsicKind;
  /** Any number, if absent. */
  readonly arity?: number;
  /** The minor version of the compiler that brought it, if later than the pinned one. */
  readonly since?: number;
  /** What its arguments share with each other and with its result, from this one on. */
  readonly shares?: { readonly what: 'type' | 'element'; readonly from: number };
  /** Absent if it gives nothing, or if its place decides, as that of a `load` does. */
  readonly result?: (call: Call) => Type | undefined;
}

type Row = readonly [RegExp, Intrinsic];

const like = (index: number) => (call: Call) => call.args[index]?.type;
const always = (type: string) => () => parseType(type);
/** The last type that the name spells. */
const named = ({ name }: Call): Type | undefined =>
  parseType(name.match(/[iuf]\d+(x\d+)?/g)?.at(-1) ?? '');
/** The first argument's type, with other lanes or another element. */
const reshaped =
  (factor: number, element?: (bits: number) => string) =>
  ({ args }: Call): Type | undefined => {
    const shape = shapeOf(args[0]?.type);
    const name = shape && (element?.(8 * byteSize(shape.element)) ?? shape.element);
    return shape && vectorOf(parseType(name ?? ''), shape.lanes * factor);
  };

const alike = (kind: IntrinsicKind, arity?: number, from = 0): Intrinsic => ({
  kind,
  arity,
  shares: { what: 'type', from },
  result: like(from),
});
const ofElement = (result: Intrinsic['result'], arity?: number): Intrinsic => ({
  kind: 'plain',
  arity,
  shares: { what: 'element', from: 0 },
  result,
});
const plain = (result: Intrinsic['result'], arity?: number): Intrinsic => ({
  kind: 'plain',
  arity,
  result,
});
const since = (minor: number, rows: readonly Row[]): Row[] =>
  rows.map(([pattern, intrinsic]) => [pattern, { ...intrinsic, since: minor }]);

/** By name. The first row that fits a version holds, so what has changed comes first. */
const TABLE: readonly Row[] = [
  ...since(15, [[/^fence_nt$/, { kind: 'plain', arity: 0 }]]),
  ...since(14, [
    [/^(sin|cos|log|tanh)_approx_f32$/, alike('plain', 1)],
    [/^permute_runtime$/, plain(like(0), 2)],
    [/^prefetch_(write|nta)$/, { kind: 'prefetch', arity: 2 }],
    [/^wmul_u64$/, plain(always('u64x4'), 2)],
    [/^(lo|hi)256_u16x32$/, plain(reshaped(1 / 2), 1)],
    [/^shuffle$/, ofElement(shuffled, 3)],
  ]),
  ...since(12, [
    [/^(sat_(add|sub)|abs_diff)_[iu]\d+x\d+$/, alike('plain', 2)],
    [/^(lo|hi)(128_[iu]16x16|256_i16x32)$/, plain(reshaped(1 / 2), 1)],
    [/^widen_u8_u16_hi$/, plain(always('u16x8'), 1)],
    [/^wmul_u64_(lo|hi)$/, plain(always('u64x2'), 2)],
  ]),
  ...since(11, [
    [/^load_f16x[48]$/, { kind: 'load', arity: 2, result: named }],
    [/^ptr_as_([iu](8|16|32|64)|f32|f64)$/, { kind: 'cast', arity: 1, result: cast }],
    [/^to_[if]16$/, { kind: 'conversion', arity: 1, result: named }],
    [/^narrow_f32x4_i8$/, plain(always('i8x4'), 1)],
    [/^(abs|exp_poly_f32)$/, alike('plain', 1)],
    [/^(abs_diff|sat_add|sat_sub|hadd_i16|addp_i(16|32))$/, alike('plain', 2)],
    [/^(shuffle_bytes|shuffle_i32x(8|16)|blend_i32|bs[lr]li_i8x(16|32))$/, plain(like(0))],
    [/^bcast_(even|odd)_pairs_i32x(8|16)$/, plain(like(0), 1)],
    [/^(bitcast_\w+x\d+|round_f32x\d+_i32x\d+|f32x[48]_from_scalars)$/, plain(named)],
    [/^widen_([iu]8_f32|u8_i32)x4_(4|8|12)$/, plain(named, 1)],
    [/^widen_u8_u16$/, plain(always('u16x8'), 1)],
    [/^concat_[iuf]\d+x\d+$/, plain(reshaped(2), 2)],
    [/^(lo|hi)(128|256)_[iuf]\d+x\d+$/, plain(reshaped(1 / 2), 1)],
    [/^cvt_f16_f32$/, plain(reshaped(1, () => 'f32'))],
    [/^cvt_f32_f16$/, plain(reshaped(1, () => 'i16'))],
    [/^(maddubs|madd)_i16$/, plain(reshaped(1 / 2, (bits) => `i${2 * bits}`))],
    [/^pack_sat_\w+$/, plain(reshaped(2, (bits) => `i${bits / 2}`))],
    [/^pack_usat_\w+$/, plain(reshaped(2, (bits) => `u${bits / 2}`))],
    [/^((s|u|us)mmla|vdot|vdot_lane)_i32$/, plain(always('i32x4'))],
    [/^wmul_[iu](16|32)$/, plain(widened, 2)],
  ]),
  [/^load$/, { kind: 'load', arity: 2 }],
  [/^load_(f32|f64|i32|i16|i8|u8)x[1-9]\d?$/, { kind: 'load', arity: 2, result: named }],
  [/^load_masked$/, { kind: 'load', arity: 3 }],
  [/^(stream_)?store$/, { kind: 'store', arity: 3 }],
  [/^store_masked$/, { kind: 'store', arity: 4 }],
  [/^gather$/, { kind: 'gather', arity: 2, result: gathered }],
  [/^scatter$/, { kind: 'scatter', arity: 3 }],
  [/^prefetch$/, { kind: 'prefetch', arity: 2 }],
  [/^println$/, { kind: 'print', arity: 1 }],
  [/^splat$/, { kind: 'splat', arity: 1, shares: { what: 'element', from: 0 } }],
  [/^(sqrt|rsqrt|exp)$/, alike('lanewise', 1)],
  [/^fma$/, alike('lanewise', 3)],
  [/^select$/, alike('lanewise', 3, 1)],
  [/^(min|max)$/, alike('extreme', 2)],
  [/^shuffle$/, ofElement(shuffled, 2)],
  [/^reduce_(add|add_fast|min|max)$/, ofElement(({ args }) => elementOf(args[0]?.type), 1)],
  [/^to_[if](32|64)$/, { kind: 'conversion', arity: 1, result: named }],
  [/^widen_([iu]8_f32|u8_i32)x(4|8|16)$/, plain(named, 1)],
  [/^maddubs_i16$/, plain(always('i16x8'), 2)],
  [/^maddubs_i32$/, plain(always('i32x4'), 2)],
  [/^movemask$/, plain(always('i32'), 1)],
  [/^narrow_f32x4_i8$/, { kind: 'narrow', arity: 1, result: always('i8x16') }],
];

export function intrinsicFor({ name, args }: Call, { minor }: Dialect): Intrinsic | undefined {
  return TABLE.find(
    ([pattern, { arity = args.length, since = minor }]) =>
      since <= minor && arity === args.length && pattern.test(name),
  )?.[1];
}

export function isIntrinsic(name: string, { minor }: Dialect): boolean {
  return TABLE.some(([pattern, { since = minor }]) => since <= minor && pattern.test(name));
}

/** The first minor version with an intrinsic of this name, if that is later than the pinned one. */
export function versionWithIntrinsic(name: string): number | undefined {
  const rows = TABLE.filter(([pattern]) => pattern.test(name));
  return rows.some(([, { since }]) => !since) ? undefined : rows[0]?.[1].since;
}

function gathered({ args: [pointer, indexes] }: Call): Type | undefined {
  const element = pointer?.type?.kind === 'pointer' ? pointer.type.to : undefined;
  return vectorOf(element, shapeOf(indexes?.type)?.lanes);
}

function cast(call: Call): Type | undefined {
  const [from, to] = [call.args[0]?.type, named(call)];
  return from?.kind === 'pointer' && to ? { ...from, to } : undefined;
}

function shuffled({ args }: Call): Type | undefined {
  const mask = args.at(-1);
  return vectorOf(
    elementOf(args[0]?.type),
    mask?.kind === 'vector' ? mask.parts.length : undefined,
  );
}

/** `wmul_i16` gives `i16x8`. */
function widened(call: Call): Type | undefined {
  return vectorOf(named(call), call.name.endsWith('16') ? 8 : 4);
}
