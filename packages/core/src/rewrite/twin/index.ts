import { siteOf } from '../../body/operations';
import type { Body } from '../../body/syntax';
import { hasTwin } from '../../model/module';
import { RECORD, twinSymbol } from '../../model/twins';
import { formatType } from '../../model/types';
import type { SourceReading } from '../../source/read-source';
import { gather, printFile, printFunction, startRewrite, type Gathered } from '../file';
import { Frame, functionName, type Rewrite } from '../frame';
import { prelude, RECORD_PARAM } from './prelude';
import { countStack, frameBytes } from './stack';
import { Statements } from '../statements';

/** The Eä source of a module's twins. It stands alone, so the exports compile as they are. */
export interface Twins {
  readonly text: string;
  /** What it exports. */
  readonly symbols: readonly string[];
  /** Present if any of those recurses. */
  readonly recursion?: {
    /** The body of each twin that recurses, and enough functions that every cycle goes through one. */
    readonly asking: readonly string[];
    /** The most stack that is taken from one call of those to the end of the next. */
    readonly margin: number;
  };
}

/** Undefined if no export has a twin. */
export function printTwins(reading: SourceReading): Twins | undefined {
  const { module, trusted } = reading;
  const names = module.exports.filter(hasTwin).map(({ name }) => name);
  if (names.length === 0) return undefined;
  const file = startRewrite(reading, true);

  const gathered = gather(file, names);
  const functions = gathered.entries.map((entry) =>
    printEntry(file, entry, trusted?.get(entry.name)),
  );
  for (const [name, body] of gathered.callees)
    functions.push(printCallee(file, name, body, gathered.cyclic.has(name)));

  return {
    text: printFile(reading, file, [prelude(reading.dialect), ...functions]),
    symbols: gathered.entries.map(({ name }) => twinSymbol(name)),
    recursion: recursionOf(file, gathered),
  };
}

function recursionOf(file: Rewrite, { entries, callees, cyclic }: Gathered): Twins['recursion'] {
  if (cyclic.size === 0) return undefined;
  const recursing = entries.filter(({ recurses }) => recurses);
  const bodies = [...recursing.map(({ body }) => body), ...callees.values()];
  return {
    asking: [...recursing.map(({ name }) => bodyName(name)), ...Array.from(cyclic, functionName)],
    margin: 2 * bodies.reduce((sum, body) => sum + frameBytes(file, body), 0),
  };
}

const bodyName = (name: string): string => `body_${name}`;

function printEntry(
  file: Rewrite,
  { name, body, recurses }: Gathered['entries'][number],
  trusted?: ReadonlySet<string>,
): string {
  const frame = new Frame(file, body);
  const variables = body.params.map((slot) => frame.variable(slot));
  const params = body.params.map((slot) => `${frame.variable(slot)}: ${formatType(slot.type)}`);
  const { lines } = frame.capture(() => {
    if (recurses) countStack(frame, body, false);
    else frame.add('let left: i64 = -1');
    // It is 0 already, but knowing that lets the optimiser drop the test after a harmless call.
    frame.add(`record[${RECORD.fault}] = 0`);
    body.params
      .filter(({ type }) => type.kind === 'pointer')
      .forEach((slot, position) => frame.bindParam(slot, String(RECORD.lengths + position)));
    new Statements(frame, (site) => trusted?.has(siteOf(site)) ?? false).add(body.statements);
  });
  const [head, all] = [`export func ${twinSymbol(name)}`, [...params, RECORD_PARAM]];
  if (!recurses) return printFunction(head, all, body, frame, lines);

  // Nothing is known of the caller's stack, so the whole body starts with no room, and leaves it once.
  const call = `${bodyName(name)}(${[...variables, 'record', 'to_i64(-1)'].join(', ')})`;
  const start = [
    `record[${RECORD.fault}] = 0`,
    `record[${RECORD.index}] = 0`,
    body.returns ? `return ${call}` : call,
  ];
  return [
    printFunction(`func ${bodyName(name)}`, [...all, 'stack: i64'], body, frame, lines),
    printFunction(head, all, body, new Frame(file, body), start),
  ].join('\n');
}

/** All exports share it, and each has proofs of its own, so it trusts none. */
function printCallee(file: Rewrite, name: string, body: Body, cyclic: boolean): string {
  const frame = new Frame(file, body);
  const params = body.params.flatMap((slot) => {
    const variable = frame.variable(slot);
    const own = `${variable}: ${formatType(slot.type)}`;
    return slot.type.kind === 'pointer' ? [own, `given_${variable}: i32`] : [own];
  });
  const { lines } = frame.capture(() => {
    countStack(frame, body, cyclic);
    for (const slot of body.params.filter(({ type }) => type.kind === 'pointer')) {
      frame.bindParam(slot, `given_${frame.variable(slot)}`);
    }
    new Statements(frame, () => false).add(body.statements);
    // What it returns if it runs off its end is null.
    const runsOff = body.returns?.kind === 'pointer' && body.statements.at(-1)?.kind !== 'return';
    if (runsOff) frame.add(`record[${RECORD.array}] = 0`);
  });
  const all = [...params, RECORD_PARAM, 'stack: i64'];
  return printFunction(`func ${functionName(name)}`, all, body, frame, lines);
}
