import { quote } from '../../model/diagnostic';
import { integerTypeOf, type Type } from '../../model/types';
import { assumeClaims } from '../algebra/claims';
import { constant, negate, ZERO } from '../algebra/polynomial';
import { Unprovable, type Body, type Term, type TermOf } from '../body/syntax';
import { touch, type Access } from './access';
import { combine } from './arithmetic';
import { inline } from './execute';
import { checkWidths, elementOf, intrinsicFor } from './intrinsics';
import { ANY_VECTOR, pointeeOf, primitive, truthOf, type Truth, type Value } from './values';
import { anyValue, descend, fork, lose, type State, type Walk } from './walk';

const ARITHMETIC = /^\.?([-+*/%&|^]|<<|>>)$/;

/**
 * The value of an expression, recording what it touches. `hint` is the type that its place asks
 * for, and is passed down exactly as the compiler passes it: the width of a `load` comes from it.
 */
export function evaluate(walk: Walk, state: State, term: Term, hint?: Type): Value {
  return descend(walk, state, (): Value => {
    switch (term.kind) {
      case 'integer': {
        const type = term.leads ?? (hint && integerTypeOf(hint) ? hint : primitive('i32'));
        return { kind: 'integer', type, value: constant(term.value) };
      }
      case 'float': {
        const single = hint?.kind === 'primitive' && hint.name === 'f32';
        return { kind: 'other', type: term.leads ?? primitive(single ? 'f32' : 'f64') };
      }
      case 'opaque':
        return { kind: 'truth', whenTrue: [], whenFalse: [], data: false };
      case 'variable':
        return state.slots.get(term.slot) ?? anyValue(walk, term.slot.type);
      case 'not': {
        const truth = truthOf(evaluate(walk, state, term.operand));
        return { ...truth, whenTrue: truth.whenFalse, whenFalse: truth.whenTrue };
      }
      case 'negate': {
        const operand = evaluate(walk, state, term.operand, hint);
        return operand.kind === 'integer' ? { ...operand, value: negate(operand.value) } : operand;
      }
      case 'binary':
        return evaluateBinary(walk, state, term, hint);
      case 'call':
        return evaluateCall(walk, state, term, hint);
      case 'index':
      case 'field':
        return anyValue(walk, visit(walk, state, term, 'read'));
      case 'vector':
        for (const part of term.parts) keep(walk, state, part, elementOf(term.type));
        return { kind: 'other', type: term.type };
      case 'struct': {
        const type = { kind: 'struct', name: term.name } as const;
        for (const [name, part] of term.parts) keep(walk, state, part, fieldOf(walk, type, name));
        return { kind: 'other', type };
      }
    }
  });
}

/** The value of an expression that goes into a variable, a parameter or a result of this type. */
export function evaluateAs(walk: Walk, state: State, term: Term, type: Type | undefined): Value {
  const value = evaluate(walk, state, term, type);
  checkWidths(term, [type, value.type]);
  return value.kind === 'other' ? anyValue(walk, type) : { ...value, ...(type && { type }) };
}

/** Evaluates an expression whose value goes into memory. */
export function keep(walk: Walk, state: State, term: Term, type: Type | undefined): void {
  lose(walk, evaluateAs(walk, state, term, type), term, 'stored for later');
}

/** Reads or writes an element or a field, and returns its type. */
export function visit(
  walk: Walk,
  state: State,
  term: TermOf<'index' | 'field'>,
  effect: Access['effect'],
): Type | undefined {
  const partly = effect === 'read' ? effect : 'patch';
  if (term.kind === 'field' && term.object.kind === 'index') {
    return fieldOf(walk, visit(walk, state, term.object, partly), term.name);
  }
  const pointer = evaluate(walk, state, term.object);
  const inner = pointeeOf(pointer);
  if (term.kind === 'index') {
    touch(walk, state, { at: term, pointer, index: evaluate(walk, state, term.index), effect });
    return inner ?? elementOf(pointer.type);
  }
  const index = { kind: 'integer', type: primitive('i32'), value: ZERO } as const;
  touch(walk, state, { at: term, pointer, index, effect: partly });
  return fieldOf(walk, inner ?? pointer.type, term.name);
}

function fieldOf(walk: Walk, type: Type | undefined, name: string): Type | undefined {
  const struct = type?.kind === 'struct' ? walk.program.structs.get(type.name) : undefined;
  return struct?.fields.find((field) => field.name === name)?.type;
}

function evaluateBinary(walk: Walk, state: State, term: TermOf<'binary'>, outer?: Type): Value {
  if (term.operator === '&&' || term.operator === '||') return shortCircuit(walk, state, term);
  const hint = term.leads ?? outer;
  const left = evaluate(walk, state, term.left, hint);
  const right = evaluate(walk, state, term.right, hint);
  if (left.kind === 'integer' && right.kind === 'integer' && !term.operator.startsWith('.')) {
    return combine(walk, state, term, left, right);
  }
  checkWidths(term, [left.type, right.type]);
  for (const operand of [left, right]) lose(walk, operand, term, 'used in arithmetic');
  const known = ARITHMETIC.test(term.operator) && left.type?.kind === right.type?.kind;
  return anyValue(walk, known ? left.type : undefined);
}

/** The right side only runs, and only says anything, when the left does not decide. */
function shortCircuit(walk: Walk, state: State, term: TermOf<'binary'>): Truth {
  const left = truthOf(evaluate(walk, state, term.left));
  const both = term.operator === '&&';
  const goesOn = both ? left.whenTrue : left.whenFalse;
  const right = truthOf(evaluate(walk, fork(state, assumeClaims(state.facts, goesOn)), term.right));
  return {
    kind: 'truth',
    whenTrue: both ? [...goesOn, ...right.whenTrue] : [],
    whenFalse: both ? [] : [...goesOn, ...right.whenFalse],
    data: left.data || right.data,
  };
}

function evaluateCall(walk: Walk, state: State, term: TermOf<'call'>, hint?: Type): Value {
  const intrinsic = intrinsicFor(term);
  if (intrinsic) {
    const args = term.args.map((arg) => evaluate(walk, state, arg, intrinsic.argumentHint?.(hint)));
    for (const arg of args.slice(intrinsic.takesPointer ? 1 : 0)) {
      lose(walk, arg, term, `passed to ${quote(term.name)} as a value`);
    }
    return intrinsic.apply({ walk, state, term, args, hint });
  }

  const body = calleeOf(walk, term);
  const args = term.args.map((arg, index) =>
    body
      ? evaluateAs(walk, state, arg, body.params[index]?.type)
      : evaluate(walk, state, arg, ANY_VECTOR),
  );
  if (!body || walk.calls.includes(body)) {
    const how = `passed to ${quote(term.name)}, which ${body ? 'calls itself' : 'is not understood'}`;
    for (const arg of args) lose(walk, arg, term, how);
    // It may have given undefined lanes.
    if (!body) walk.log.push({ kind: 'exposed' });
    return anyValue(walk, body?.returns);
  }
  // An integer may become an index, and a vector may have undefined lanes.
  const yields = body.returns?.kind === 'vector' || integerTypeOf(body.returns) !== undefined;
  const matters = yields || args.some(({ kind }) => kind === 'pointer');
  if (matters && walk.mode !== 'trust') return inline(walk, state, body, args);
  return anyValue(walk, body.returns);
}

function calleeOf(walk: Walk, { name, args }: TermOf<'call'>): Body | undefined {
  try {
    const body = walk.program.body(name);
    return body?.params.length === args.length ? body : undefined;
  } catch (error) {
    if (error instanceof Unprovable) return undefined;
    throw error;
  }
}
