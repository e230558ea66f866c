import { programOf } from '../../body/program';
import { reachOf, type Reach } from '../../body/reach';
import { floatsSteer, readsFloatsAsIntegers } from '../../body/steering';
import type { FastMath, Freedom } from '../../ir/fastmath';
import type { SourceReading } from '../../source/read-source';

/** What a rewritten file calls an export, and the copy of it that other functions call. */
interface Spelling {
  readonly entry?: (name: string) => string;
  readonly callee?: (name: string) => string;
}

/** What `@fastmath` asks of the IR that holds these exports. Undefined if none has it. */
export function fastMathOf(
  reading: SourceReading,
  exports: readonly string[],
  { entry = String, callee = String }: Spelling = {},
): FastMath | undefined {
  const { module, fastMath } = reading;
  const fast = exports.filter((name) => fastMath.has(name));
  if (fast.length === 0) return undefined;
  const program = programOf(reading);
  return {
    entries: new Map(fast.map((name) => [entry(name), freedomOf(reachOf(program, name))])),
    exact: module.exports.flatMap(({ name }) => (fastMath.has(name) ? [] : callee(name))),
  };
}

function freedomOf({ bodies, unread }: Reach): Freedom {
  if (!unread && !floatsSteer(bodies)) return 'free';
  // No instruction marks where such a float becomes an integer, so there is nowhere to settle it.
  return [...bodies.values()].some(readsFloatsAsIntegers) ? 'ordered' : 'settled';
}
