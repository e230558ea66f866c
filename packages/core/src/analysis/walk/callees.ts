import type { Program } from '../../body/program';
import { reachOf } from '../../body/reach';
import type { Statement } from '../../body/syntax';

type Test = (statements: readonly Statement[]) => boolean;

const answers = new WeakMap<Program, Map<Test, Map<string, boolean>>>();

/** Whether the function, or any that it calls, passes the test or cannot be read. */
export function anyReached(program: Program, name: string, test: Test): boolean {
  const tests = answers.get(program) ?? new Map<Test, Map<string, boolean>>();
  const known = tests.get(test) ?? new Map<string, boolean>();
  answers.set(program, tests.set(test, known));
  const answer = known.get(name) ?? search(program, name, test);
  known.set(name, answer);
  return answer;
}

function search(program: Program, name: string, test: Test): boolean {
  if (!program.signature(name)) return true;
  const { bodies, unread } = reachOf(program, name);
  return unread !== undefined || [...bodies.values()].some(({ statements }) => test(statements));
}
