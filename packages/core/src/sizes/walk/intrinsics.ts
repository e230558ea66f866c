import { integerTypeOf, parseType, type Type } from '../../model/types';
import { Unprovable, type Term, type TermOf } from '../body/syntax';
import { BY_DATA, touch } from './access';
import { choose, convert } from './arithmetic';
import {
  ANY_VECTOR,
  lanesFor,
  pointeeOf,
  primitive,
  shapeOf,
  vectorOf,
  type Value,
} from './values';
import { anyValue, obstruct, type State, type Walk } from './walk';

export interface Call {
  readonly walk: Walk;
  readonly state: State;
  readonly term: TermOf<'call'>;
  readonly args: readonly Value[];
  /** The type that the call's place asks for. */
  readonly hint?: Type;
}

export interface Intrinsic {
  readonly arity: number;
  /** As its first argument. */
  readonly takesPointer?: boolean;
  /** The type that its arguments are asked for. */
  readonly argumentHint?: (hint: Type | undefined) => Type | undefined;
  readonly apply: (call: Call) => Value;
}

const NOTHING: Value = { kind: 'other' };
const takesPointer = true;

/** The intrinsics of compiler 1.10, by name. */
const TABLE: readonly (readonly [RegExp, Intrinsic])[] = [
  [/^load$/, { arity: 2, takesPointer, apply: load }],
  [/^load_(f32|f64|i32|i16|i8|u8)x[1-9]\d?$/, { arity: 2, takesPointer, apply: typedLoad }],
  [/^load_masked$/, { arity: 3, takesPointer, apply: load }],
  [/^(stream_)?store$/, { arity: 3, takesPointer, apply: store }],
  [/^store_masked$/, { arity: 4, takesPointer, apply: store }],
  [/^gather$/, { arity: 2, takesPointer, apply: indexedByVector }],
  [/^scatter$/, { arity: 3, takesPointer, apply: indexedByVector }],
  [/^prefetch$/, { arity: 2, takesPointer, apply: () => NOTHING }],
  [/^println$/, { arity: 1, apply: () => NOTHING }],
  [/^splat$/, { arity: 1, argumentHint: elementOf, apply: splat }],
  [/^(sqrt|rsqrt|exp)$/, { arity: 1, apply: lanewise }],
  [/^(fma|select)$/, { arity: 3, apply: lanewise }],
  [/^(min|max)$/, { arity: 2, apply: minOrMax }],
  [/^shuffle$/, { arity: 2, apply: shuffle }],
  [/^reduce_(add|add_fast|min|max)$/, { arity: 1, apply: reduce }],
  [/^to_[if](32|64)$/, { arity: 1, apply: conversion }],
  [/^widen_([iu]8_f32|u8_i32)x(4|8|16)$/, yielding(1, (name) => name.slice('widen_u8_'.length))],
  [/^maddubs_i16$/, yielding(2, () => 'i16x8')],
  [/^maddubs_i32$/, yielding(2, () => 'i32x4')],
  [/^movemask$/, yielding(1, () => 'i32')],
  [/^narrow_f32x4_i8$/, { arity: 1, apply: narrow }],
];

export function intrinsicFor({ name, args }: TermOf<'call'>): Intrinsic | undefined {
  return TABLE.find(([pattern, { arity }]) => arity === args.length && pattern.test(name))?.[1];
}

/** A compiler that accepts vectors of different widths here sizes its loads by other rules. */
export function checkWidths(at: Term, types: readonly (Type | undefined)[]): void {
  if (new Set(types.flatMap((type) => shapeOf(type)?.lanes ?? [])).size > 1) {
    throw new Unprovable('the widths of these vectors are not understood', at);
  }
}

export function elementOf(type: Type | undefined): Type | undefined {
  const shape = shapeOf(type);
  return shape && primitive(shape.element);
}

function load(call: Call): Value {
  const { hint, args } = call;
  const type = vectorOf(elementOf(hint) ?? pointeeOf(args[0]), lanesFor(hint));
  touchVector(call, 'read', type, 2);
  return { kind: 'other', type };
}

function typedLoad(call: Call): Value {
  return load({ ...call, hint: parseType(call.term.name.slice('load_'.length)) });
}

function store(call: Call): Value {
  touchVector(call, 'write', call.args[2]?.type, 3);
  return NOTHING;
}

function touchVector(
  call: Call,
  effect: 'read' | 'write',
  type: Type | undefined,
  countAt: number,
): void {
  const { walk, state, term, args } = call;
  const [pointer = NOTHING, index = NOTHING] = args;
  const [site, value] = [term.args[countAt], args[countAt]];
  const vector = { shape: shapeOf(type), count: site && value && ([site, value] as const) };
  touch(walk, state, { at: term, pointer, index, effect, vector });
}

function indexedByVector({ walk, term, args: [pointer, indexes], hint }: Call): Value {
  obstruct(walk, pointer, { reason: BY_DATA, span: term, data: true });
  const element = elementOf(hint) ?? pointeeOf(pointer);
  return { kind: 'other', type: vectorOf(element, shapeOf(indexes?.type)?.lanes) };
}

function splat({ args, hint }: Call): Value {
  return { kind: 'other', type: vectorOf(args[0]?.type, lanesFor(hint)) };
}

function lanewise({ walk, term, args }: Call): Value {
  const types = args.map(({ type }) => type);
  checkWidths(term, types);
  return anyValue(walk, types[term.name === 'select' ? 1 : 0]);
}

function minOrMax(call: Call): Value {
  const { walk, state, term, args } = call;
  const operands = term.args.flatMap((site, index) => {
    const value = args[index];
    return value?.kind === 'integer' ? [[site, value] as const] : [];
  });
  if (operands.length < 2) return lanewise(call);
  return choose(walk, state, term.name === 'min' ? 'min' : 'max', operands);
}

function shuffle({ term, args }: Call): Value {
  const mask = term.args[1];
  const lanes = mask?.kind === 'vector' ? mask.parts.length : undefined;
  return { kind: 'other', type: vectorOf(elementOf(args[0]?.type), lanes) };
}

function reduce({ walk, args }: Call): Value {
  return anyValue(walk, elementOf(args[0]?.type));
}

function conversion({ walk, state, term, args: [operand] }: Call): Value {
  const type = parseType(term.name.slice('to_'.length));
  const [to, site] = [integerTypeOf(type), term.args[0]];
  if (to && site && operand?.kind === 'integer') return convert(walk, state, site, operand, to);
  return anyValue(walk, type);
}

/** Twelve of its lanes are undefined, and a store of those may leave memory as it was. */
function narrow({ walk }: Call): Value {
  walk.log.push({ kind: 'exposed' });
  return { kind: 'other', type: parseType('i8x16') };
}

function yielding(arity: number, typeOf: (name: string) => string): Intrinsic {
  return {
    arity,
    argumentHint: () => ANY_VECTOR,
    apply: ({ walk, term }) => anyValue(walk, parseType(typeOf(term.name))),
  };
}
