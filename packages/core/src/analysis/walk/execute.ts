import { assumeClaims } from '../algebra/claims';
import type { Body, Statement } from '../../body/syntax';
import { evaluate, evaluateAs, keep, visit } from './evaluate';
import { join } from './join';
import { runLoop } from './loops';
import { withMemory } from './memory';
import { byChance, past, type Route } from './route';
import { afterTest, store } from './trail';
import { truthOf, type Value } from './values';
import { asUncertain, returnsIn } from './certainty';
import { anyValue, append, descend, fork, lose, type Entry, type State, type Walk } from './walk';

/** One side of an `if`, once it has been walked. */
interface Path {
  readonly state: State;
  /** At its start. */
  readonly route: Route;
  readonly entries: readonly Entry[];
  /** Whether the facts say just which calls take it. */
  readonly exact: boolean;
}

/** Takes `state` through the statements. It ends as impossible if no path comes out of them. */
export function execute(walk: Walk, state: State, statements: readonly Statement[]): void {
  for (const statement of statements) {
    if (state.facts.impossible) return;
    descend(walk, state, () =>
      withMemory(walk, state, statement, () => executeOne(walk, state, statement)),
    );
  }
}

/** Walks a function's body, and takes the ways out of it off the log. */
export function exitsOf(walk: Walk, state: State, body: Body): (Entry & { kind: 'return' })[] {
  const start = walk.log.length;
  execute(walk, state, body.statements);
  const entries = walk.log.splice(start);
  for (const entry of entries) if (entry.kind !== 'return') walk.log.push(entry);
  const exits = [...entries, { kind: 'return', state } as const];
  return exits
    .filter((entry) => entry.kind === 'return')
    .filter((exit) => !exit.state.facts.impossible);
}

/** A call is followed as if the callee's body stood in its place. */
export function inline(walk: Walk, state: State, body: Body, args: readonly Value[]): Value {
  const { level } = walk;
  const slots = new Map(
    body.params.map((slot, index) => [slot, args[index] ?? anyValue(walk, slot.type)]),
  );
  walk.calls.push(body);
  const exits = exitsOf(walk, { ...state, slots }, body);
  walk.calls.pop();

  const result = body.returns && { name: 'return', type: body.returns };
  const withResult = (from: State, value: Value | undefined): State => ({
    ...from,
    slots: new Map(result && [[result, value ?? anyValue(walk, result.type)]]),
  });
  const joined = withResult(state, undefined);
  const paths = exits.map((exit) => withResult(exit.state, exit.value));
  join(walk, joined, paths, { level, data: true });
  state.facts = joined.facts;
  state.written = joined.written;
  state.trail = joined.trail;
  return (result && joined.slots.get(result)) ?? { kind: 'other' };
}

function executeOne(walk: Walk, state: State, statement: Statement): void {
  switch (statement.kind) {
    case 'let':
      state.slots.set(
        statement.slot,
        evaluateAs(walk, state, statement.value, statement.slot.type),
      );
      return;
    case 'assign': {
      const { slot, value: term } = statement;
      const value = evaluateAs(walk, state, term, slot.type);
      for (const each of [state.slots.get(slot), value]) {
        lose(walk, each, term, 'kept in a variable that changes');
      }
      state.slots.set(slot, value);
      if (walk.mode === 'guess' && value.kind === 'integer') {
        walk.log.push({ kind: 'assignment', slot, value: value.value, facts: state.facts });
      }
      return;
    }
    case 'store': {
      const { target, value } = statement;
      store(
        state,
        () => visit(walk, state, target, 'write'),
        () => keep(walk, state, value, target.type),
      );
      return;
    }
    case 'evaluate':
      evaluate(walk, state, statement.value);
      return;
    case 'return': {
      const { value: term } = statement;
      const value = term && evaluateAs(walk, state, term, walk.calls.at(-1)?.returns);
      if (term) lose(walk, value, term, 'returned');
      walk.log.push({ kind: 'return', state: fork(state), value });
      state.facts = { ...state.facts, impossible: true };
      return;
    }
    case 'if': {
      branch(walk, state, statement);
      return;
    }
    case 'while': {
      runLoop(walk, state, statement);
      return;
    }
  }
}

function branch(walk: Walk, state: State, statement: Statement & { kind: 'if' }): void {
  const truth = truthOf(evaluate(walk, state, statement.condition));
  const { level } = walk;
  const take = (outcome: 'whenTrue' | 'whenFalse', block: readonly Statement[]): Path => {
    const start = walk.log.length;
    const path = fork(state, assumeClaims(state.facts, truth[outcome]));
    path.trail = afterTest(path, truth, outcome);
    const route = (path.route = past(state.route, truth, outcome));
    execute(walk, path, block);
    return { state: path, route, entries: walk.log.splice(start), exact: !!truth.exact?.[outcome] };
  };
  const [then, otherwise] = [
    take('whenTrue', statement.then),
    take('whenFalse', statement.otherwise),
  ];
  append(walk, then.exact ? then.entries : asUncertain(then.entries, madeBy(otherwise)));
  append(walk, otherwise.exact ? otherwise.entries : asUncertain(otherwise.entries, madeBy(then)));
  join(walk, state, [then.state, otherwise.state], { level, data: truth.data });

  // After `if n <= 0 { return }`, the facts say just which calls go on.
  const [only, other] = [then, otherwise].filter((path) => !path.state.facts.impossible);
  const known = only?.exact && !other;
  if (known || !returnsIn([...then.entries, ...otherwise.entries])) return;
  state.mayHaveLeft = true;
  state.route = byChance(state.route);
}

/** What every call finds that takes this side. */
function madeBy({ entries, route }: Path): Entry[] {
  return entries.filter((entry) => {
    const own = entry.kind === 'verdict' && entry.verdict.kind === 'bounded' && entry.verdict.route;
    return own && own.claims.length === route.claims.length;
  });
}
