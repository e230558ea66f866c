import { parseType, type Type } from '../model/types';
import type { Term, TermOf } from './syntax';
import { ANY_VECTOR, elementOf, lanesFor, pointeeOf, shapeOf, vectorOf } from './vectors';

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
  readonly hint?: Type;
}

export interface Intrinsic {
  readonly kind: IntrinsicKind;
  readonly arity: number;
  /** The type that its arguments are asked for. */
  readonly argumentHint?: (hint: Type | undefined) => Type | undefined;
  readonly result?: (call: Call) => Type | undefined;
}

const like = (index: number) => (call: Call) => call.args[index]?.type;
const namedAfter = (prefix: string) => (call: Call) => parseType(call.name.slice(prefix.length));
const always = (type: string) => () => parseType(type);

/** The intrinsics of compiler 1.10, by name. */
const TABLE: readonly (readonly [RegExp, Intrinsic])[] = [
  [/^load$/, { kind: 'load', arity: 2, result: loaded }],
  [
    /^load_(f32|f64|i32|i16|i8|u8)x[1-9]\d?$/,
    { kind: 'load', arity: 2, result: namedAfter('load_') },
  ],
  [/^load_masked$/, { kind: 'load', arity: 3, result: loaded }],
  [/^(stream_)?store$/, { kind: 'store', arity: 3 }],
  [/^store_masked$/, { kind: 'store', arity: 4 }],
  [/^gather$/, { kind: 'gather', arity: 2, result: gathered }],
  [/^scatter$/, { kind: 'scatter', arity: 3 }],
  [/^prefetch$/, { kind: 'prefetch', arity: 2 }],
  [/^ptr_as_([iu](8|16|32|64)|f32|f64)$/, { kind: 'cast', arity: 1, result: cast }],
  [/^println$/, { kind: 'print', arity: 1 }],
  [/^splat$/, { kind: 'splat', arity: 1, argumentHint: elementOf, result: splatted }],
  [/^(sqrt|rsqrt|exp)$/, { kind: 'lanewise', arity: 1, result: like(0) }],
  [/^fma$/, { kind: 'lanewise', arity: 3, result: like(0) }],
  [/^select$/, { kind: 'lanewise', arity: 3, result: like(1) }],
  [/^(min|max)$/, { kind: 'extreme', arity: 2, result: like(0) }],
  [/^shuffle$/, { kind: 'plain', arity: 2, result: shuffled }],
  [/^reduce_(add|add_fast|min|max)$/, { kind: 'plain', arity: 1, result: reduced }],
  [/^to_[if](32|64)$/, { kind: 'conversion', arity: 1, result: namedAfter('to_') }],
  [/^widen_([iu]8_f32|u8_i32)x(4|8|16)$/, ofBytes(1, namedAfter('widen_u8_'))],
  [/^maddubs_i16$/, ofBytes(2, always('i16x8'))],
  [/^maddubs_i32$/, ofBytes(2, always('i32x4'))],
  [/^movemask$/, ofBytes(1, always('i32'))],
  [/^narrow_f32x4_i8$/, { kind: 'narrow', arity: 1, result: always('i8x16') }],
];

export function intrinsicFor({ name, args }: TermOf<'call'>): Intrinsic | undefined {
  return TABLE.find(([pattern, { arity }]) => arity === args.length && pattern.test(name))?.[1];
}

function loaded({ args, hint }: Call): Type | undefined {
  return vectorOf(elementOf(hint) ?? pointeeOf(args[0]?.type), lanesFor(hint));
}

function gathered({ args: [pointer, indexes], hint }: Call): Type | undefined {
  return vectorOf(elementOf(hint) ?? pointeeOf(pointer?.type), shapeOf(indexes?.type)?.lanes);
}

function cast({ name, args }: Call): Type | undefined {
  const [from, to] = [args[0]?.type, parseType(name.slice('ptr_as_'.length))];
  return from?.kind === 'pointer' && to ? { ...from, to } : undefined;
}

function splatted({ args, hint }: Call): Type | undefined {
  return vectorOf(args[0]?.type, lanesFor(hint));
}

function shuffled({ args: [vector, mask] }: Call): Type | undefined {
  return vectorOf(elementOf(vector?.type), mask?.kind === 'vector' ? mask.parts.length : undefined);
}

function reduced({ args }: Call): Type | undefined {
  return elementOf(args[0]?.type);
}

function ofBytes(arity: number, result: Intrinsic['result']): Intrinsic {
  return { kind: 'plain', arity, argumentHint: () => ANY_VECTOR, result };
}
