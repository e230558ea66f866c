import { accessOf, mayTrap } from '../../body/operations';
import { Unprovable, type Body, type Term, type TermOf } from '../../body/syntax';
import { reachOf } from '../../body/reach';
import { isLogical } from '../../body/typing';
import { isShift } from '../../body/undefined';
import { primitive } from '../../body/vectors';
import { quote } from '../../model/diagnostic';
import { formatType, integerTypeOf, type Type } from '../../model/types';
import { assumeClaims } from '../algebra/claims';
import { constant, negate, ZERO } from '../algebra/polynomial';
import { touch, type Touch } from './access';
import { asUncertain } from './certainty';
import { combine, MAY_TRAP } from './arithmetic';
import { combineBits, isBitwise } from './bits';
import { inline } from './execute';
import { applyIntrinsic, checkWidths } from './intrinsics';
import { combineLanes, dividesSafely, laneOf, vectorFrom } from './lanes';
import { recall } from './memory';
import { past } from './route';
import { checkCallee, checkLane, reachesSelector } from './undefined';
import { integerType, truthOf, type Truth, type Value } from './values';
import {
  anyValue,
  append,
  descend,
  fork,
  hazard,
  judge,
  lose,
  type State,
  type Walk,
} from './walk';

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
        return { ...swapped(truth), exact: truth.exact && swapped(truth.exact) };
      }
      case 'negate': {
        const operand = evaluate(walk, state, term.operand);
        return operand.kind === 'integer'
          ? { ...operand, value: negate(operand.value) }
          : { kind: 'other', type: operand.type };
      }
      case 'binary':
        return evaluateBinary(walk, state, term);
      case 'call':
        return evaluateCall(walk, state, term);
      case 'index':
      case 'field':
        if (term.kind === 'index' && !accessOf(term)) return evaluateLane(walk, state, term);
        return recall(state, visit(walk, state, term, 'read'), () => anyValue(walk, term.type));
      case 'vector': {
        const parts = term.parts.map((part) => [part, evaluate(walk, state, part)] as const);
        return vectorFrom(walk, state, term.type, parts);
      }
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
  const retyped = value.kind === 'lanes' && type && formatType(type) !== formatType(value.type);
  return value.kind === 'other' || retyped
    ? anyValue(walk, type)
    : { ...value, ...(type && { type }) };
}

/** Evaluates an expression whose value goes into memory. */
export function keep(walk: Walk, state: State, term: Term, type: Type | undefined): void {
  lose(walk, evaluateAs(walk, state, term, type), term, 'stored for later');
}

/** Reads or writes an element or a field. Gives a name for its place, if that is in an array. */
export function visit(
  walk: Walk,
  state: State,
  site: TermOf<'index' | 'field'>,
  effect: Touch['effect'],
): string | undefined {
  const own = site.kind === 'field' && effect === 'write' ? 'patch' : effect;
  if (site.kind === 'field' && site.object.kind === 'index') {
    const element = visit(walk, state, site.object, own);
    if (!accessOf(site)) return element && `${element}.${site.name}`;
  }
  const pointer = evaluate(walk, state, site.object);
  const index: Value =
    site.kind === 'index'
      ? evaluate(walk, state, site.index)
      : { kind: 'integer', type: I32, value: ZERO };
  const access = accessOf(site);
  if (!access) return undefined;
  touch(walk, state, { site, access, pointer, index, effect: own });
  if (pointer.kind !== 'pointer' || index.kind !== 'integer') return undefined;
  const element = `${pointer.param} ${formatType(pointer.type)} ${integerType(index)} ${index.value.key}`;
  return site.kind === 'field' ? `${element}.${site.name}` : element;
}

function evaluateLane(walk: Walk, state: State, term: TermOf<'index'>): Value {
  const vector = evaluate(walk, state, term.object);
  const defined = checkLane(walk, state, term, evaluate(walk, state, term.index));
  return defined && vector.kind === 'lanes'
    ? laneOf(walk, state, vector)
    : anyValue(walk, term.type);
}

function swapped<Outcomes extends { whenTrue: unknown; whenFalse: unknown }>(
  outcomes: Outcomes,
): Outcomes {
  return { ...outcomes, whenTrue: outcomes.whenFalse, whenFalse: outcomes.whenTrue };
}

function evaluateBinary(walk: Walk, state: State, term: TermOf<'binary'>): Value {
  if (isLogical(term)) return shortCircuit(walk, state, term);
  const left = evaluate(walk, state, term.left);
  const right = evaluate(walk, state, term.right);
  if (left.kind === 'integer' && right.kind === 'integer' && !term.operator.startsWith('.')) {
    return (isBitwise(term) ? combineBits : combine)(walk, state, term, left, right);
  }
  checkWidths(term, [left.type, right.type]);
  if (mayTrap(term) && dividesSafely(state, right)) judge(walk, { kind: 'defined', site: term });
  else if (mayTrap(term)) hazard(walk, state, term, MAY_TRAP);
  for (const operand of [left, right]) lose(walk, operand, term, 'used in arithmetic');
  if (term.operator.startsWith('.') || isShift(term))
    return combineLanes(walk, state, term, left, right);
  return anyValue(walk, term.type);
}

/** The right side only runs, and only says anything, when the left does not decide. */
function shortCircuit(walk: Walk, state: State, term: TermOf<'binary'>): Truth {
  const left = truthOf(evaluate(walk, state, term.left));
  const both = term.operator === '&&';
  const outcome = both ? 'whenTrue' : 'whenFalse';
  const goesOn = left[outcome];
  const start = walk.log.length;
  const path = fork(state, assumeClaims(state.facts, goesOn));
  path.route = past(state.route, left, outcome);
  const right = truthOf(evaluate(walk, path, term.right));
  if (!left.exact?.[outcome]) append(walk, asUncertain(walk.log.splice(start)));
  const exact = !!left.exact?.[outcome] && !!right.exact?.[outcome];
  return {
    kind: 'truth',
    whenTrue: both ? [...goesOn, ...right.whenTrue] : [],
    whenFalse: both ? [] : [...goesOn, ...right.whenFalse],
    data: left.data || right.data,
    exact: { whenTrue: both && exact, whenFalse: !both && exact },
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
    noteUnwalked(walk, state, term);
    return anyValue(walk, body?.returns);
  }
  // An integer may become an index, and a vector may have undefined lanes.
  const yields = body.returns?.kind === 'vector' || integerTypeOf(body.returns) !== undefined;
  const matters =
    yields || args.some(({ kind }) => kind === 'pointer') || reachesSelector(walk, term.name);
  if (matters) return inline(walk, state, body, args);
  noteUnwalked(walk, state, term);
  return anyValue(walk, body.returns);
}

/** A function that is not followed is harmless only if it holds nothing that could go wrong. */
function noteUnwalked(walk: Walk, state: State, term: TermOf<'call'>): void {
  if (walk.mode !== 'check' || !walk.program.signature(term.name)) return;
  checkCallee(walk, term.name);
  const { recursive, risky } = reachOf(walk.program, term.name);
  if (recursive.size > 0) hazard(walk, state, term, 'it recurses, and may run out of stack');
  else if (risky) hazard(walk, state, term, `what ${quote(term.name)} does is not followed`);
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
