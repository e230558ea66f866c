import { accessOf } from '../../body/operations';
import { Unprovable, type Body, type Term, type TermOf } from '../../body/syntax';
import { isLogical } from '../../body/typing';
import { primitive } from '../../body/vectors';
import { quote } from '../../model/diagnostic';
import { integerTypeOf, type Type } from '../../model/types';
import { assumeClaims } from '../algebra/claims';
import { constant, negate, ZERO } from '../algebra/polynomial';
import { touch, type Touch } from './access';
import { combine } from './arithmetic';
import { inline } from './execute';
import { applyIntrinsic, checkWidths } from './intrinsics';
import { truthOf, type Truth, type Value } from './values';
import { anyValue, descend, fork, lose, type State, type Walk } from './walk';

const I32 = primitive('i32');

/** The value of an expression, recording what it touches. */
export function evaluate(walk: Walk, state: State, term: Term): Value {
  return descend(walk, state, (): Value => {
    switch (term.kind) {
      case 'integer':
        return { kind: 'integer', type: term.type ?? I32, value: constant(term.value) };
      case 'float':
        return { kind: 'other', type: term.type };
      case 'opaque':
        return { kind: 'truth', whenTrue: [], whenFalse: [], data: false };
      case 'variable':
        return state.slots.get(term.slot) ?? anyValue(walk, term.slot.type);
      case 'not': {
        const truth = truthOf(evaluate(walk, state, term.operand));
        return { ...truth, whenTrue: truth.whenFalse, whenFalse: truth.whenTrue };
      }
      case 'negate': {
        const operand = evaluate(walk, state, term.operand);
        return operand.kind === 'integer' ? { ...operand, value: negate(operand.value) } : operand;
      }
      case 'binary':
        return evaluateBinary(walk, state, term);
      case 'call':
        return evaluateCall(walk, state, term);
      case 'index':
      case 'field':
        visit(walk, state, term, 'read');
        return anyValue(walk, term.type);
      case 'vector':
      case 'struct':
        for (const part of term.parts.values()) keep(walk, state, part, part.type);
        return { kind: 'other', type: term.type };
    }
  });
}

/** The value of an expression that goes into a variable, a parameter or a result of this type. */
export function evaluateAs(walk: Walk, state: State, term: Term, type: Type | undefined): Value {
  const value = evaluate(walk, state, term);
  checkWidths(term, [type, value.type]);
  return value.kind === 'other' ? anyValue(walk, type) : { ...value, ...(type && { type }) };
}

/** Evaluates an expression whose value goes into memory. */
export function keep(walk: Walk, state: State, term: Term, type: Type | undefined): void {
  lose(walk, evaluateAs(walk, state, term, type), term, 'stored for later');
}

/** Reads or writes an element or a field. */
export function visit(
  walk: Walk,
  state: State,
  site: TermOf<'index' | 'field'>,
  effect: Touch['effect'],
): void {
  const own = site.kind === 'field' && effect === 'write' ? 'patch' : effect;
  if (site.kind === 'field' && site.object.kind === 'index') {
    visit(walk, state, site.object, own);
    if (!accessOf(site)) return;
  }
  const pointer = evaluate(walk, state, site.object);
  const index: Value =
    site.kind === 'index'
      ? evaluate(walk, state, site.index)
      : { kind: 'integer', type: I32, value: ZERO };
  const access = accessOf(site);
  if (access) touch(walk, state, { site, access, pointer, index, effect: own });
}

function evaluateBinary(walk: Walk, state: State, term: TermOf<'binary'>): Value {
  if (isLogical(term)) return shortCircuit(walk, state, term);
  const left = evaluate(walk, state, term.left);
  const right = evaluate(walk, state, term.right);
  if (left.kind === 'integer' && right.kind === 'integer' && !term.operator.startsWith('.')) {
    return combine(walk, state, term, left, right);
  }
  checkWidths(term, [left.type, right.type]);
  for (const operand of [left, right]) lose(walk, operand, term, 'used in arithmetic');
  return anyValue(walk, term.type);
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

function evaluateCall(walk: Walk, state: State, term: TermOf<'call'>): Value {
  if (term.intrinsic) {
    const values = term.args.map((arg) => evaluate(walk, state, arg));
    return applyIntrinsic(walk, state, term, values);
  }

  const body = calleeOf(walk, term);
  const args = term.args.map((arg, index) =>
    body ? evaluateAs(walk, state, arg, body.params[index]?.type) : evaluate(walk, state, arg),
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
    return body?.params.length === args.length && !body.obscure ? body : undefined;
  } catch (error) {
    if (error instanceof Unprovable) return undefined;
    throw error;
  }
}
