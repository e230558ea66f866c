// An export that the compiler would get wrong is written anew, in a form that it gets right.
import { programOf } from '../../body/program';
import { reachOf } from '../../body/reach';
import type { Body } from '../../body/syntax';
import { formatType } from '../../model/types';
import type { SourceReading } from '../../source/read-source';
import { gather, printFile, printFunction, startRewrite } from '../file';
import { Frame, functionName, type Rewrite } from '../frame';
import { Statements } from '../statements';

/** An export that can be written anew, and whether it needs to be. */
export interface Candidate {
  readonly name: string;
  /** It, and the functions that it calls at any depth. */
  readonly reach: readonly string[];
  readonly flawed: boolean;
}

export function candidatesOf(reading: SourceReading): Candidate[] {
  const { module, provenFor } = reading;
  const program = programOf(reading);
  return module.exports.flatMap(({ name }) => {
    const { bodies, unread } = reachOf(program, name);
    const all = [...bodies.values()];
    const flawed = provenFor !== undefined || all.some(({ flaws }) => flaws.length > 0);
    return unread ? [] : { name, reach: [...bodies.keys()], flawed };
  });
}

/** The Eä source of these exports, under their own names. */
export function printMended(reading: SourceReading, names: readonly string[]): string {
  const file = startRewrite(reading, false);
  const { entries, callees } = gather(file, names);
  return printFile(reading, file, [
    ...entries.map(({ name, body }) => printBody(file, `export func ${name}`, body)),
    ...Array.from(callees, ([name, body]) => printBody(file, `func ${functionName(name)}`, body)),
  ]);
}

function printBody(file: Rewrite, head: string, body: Body): string {
  const frame = new Frame(file, body);
  const params = body.params.map((slot) => `${frame.variable(slot)}: ${formatType(slot.type)}`);
  const { lines } = frame.capture(() => {
    new Statements(frame, () => true).add(body.statements);
  });
  return printFunction(head, params, body, frame, lines);
}
