import { isDeepStrictEqual } from 'node:util';
import { reachOf } from '../body/reach';
import { decodeText } from '../model/decode';
import { ownPart, type TextFile } from '../model/diagnostic';
import { ARCHITECTURES } from '../model/platform';
import { review } from '../plan/review';
import type { SourceOptions } from '../source/read-source';
import { isEmpty, merge, NOTHING, type Annotations } from './annotations';
import { unifiedDiff } from './diff';
import { draftOf, isWorse, type Draft, type Drafted } from './draft';
import { insertInBytes, insertInText, type Insertion } from './insertions';
import { propose } from './propose';
import { callOf, NOTES, type ExportReport } from './report';
import { insertionsFor, notationOf } from './spelling';

export { formatReports, formatTotals, type ExportReport } from './report';

export interface Annotated {
  /** The file's new contents. */
  readonly bytes: Uint8Array;
  /** Empty if nothing was added. */
  readonly diff: string;
  /** One for each export that gets a checked wrapper. */
  readonly reports: readonly ExportReport[];
}

/** One export's part in the work. */
interface Progress {
  /** As its author left it. */
  readonly original: Drafted;
  written: Annotations;
  /** What is still tried. Each attempt that brings a new complaint gives up some of it. */
  tries: 'all' | 'inputs' | 'nothing';
  /** It had nothing to add in some round, and no other export's annotations can change that. */
  done?: boolean;
  notes: string[];
}

/**
 * Adds to a `.ea` file the annotations that its bodies support. Each round's result is read as a
 * build would read it, and the last has nothing to add, so a second run changes nothing. It throws
 * EaError if the file cannot be read. What `join` puts before it is read, and never changed.
 */
export function annotate(
  name: string,
  bytes: Uint8Array,
  options: SourceOptions,
  join = (alone: TextFile): TextFile => alone,
): Annotated {
  const own = { name, text: decodeText(bytes) };
  const file = join(own);
  const { start } = ownPart(file);
  const readers = optionsFor(file, options);
  let drafts = readers.map((each) => draftOf(file, each));
  for (const { reading } of drafts) review(reading, []);
  const all = new Map(
    Array.from(exportsOf(drafts), ([key, original]): [string, Progress] => [
      key,
      { original, written: NOTHING, tries: 'all', notes: [] },
    ]),
  );

  let insertions: Insertion[] = [];
  for (let next = round(all, drafts); next.size > 0; next = round(all, drafts)) {
    const tried = Array.from(all, ([key, { original, written }]) =>
      spell(file, original, next.get(key) ?? written),
    )
      .flat()
      .map((each) => ({ ...each, at: each.at - start }))
      .sort((a, b) => a.at - b.at);
    const annotated = join({ name, text: insertInText(own.text, tried) });
    const redrafts = readers.map((each) => draftOf(annotated, each));
    const hurt = [...all.keys()].filter((key) => gotWorse(key, drafts, redrafts));
    // A complaint about an export that did not change may be the doing of any that did.
    const worse = hurt.every((key) => next.has(key)) ? hurt : [...next.keys()];
    for (const [key, progress] of all) {
      if (worse.includes(key)) progress.tries = progress.tries === 'all' ? 'inputs' : 'nothing';
      else if (worse.length === 0) progress.written = next.get(key) ?? progress.written;
    }
    if (worse.length === 0) [drafts, insertions] = [redrafts, tried];
  }

  const latest = exportsOf(drafts);
  return {
    bytes: insertInBytes(bytes, own.text, insertions),
    diff: unifiedDiff(own, insertions),
    reports: [...all].flatMap(([key, progress]) => reportOf(key, progress, latest.get(key))),
  };
}

/** The file is read for each other architecture that it has a branch for, too. */
function optionsFor({ text }: TextFile, options: SourceOptions): SourceOptions[] {
  const others = ARCHITECTURES.filter(
    (each) => each !== options.architecture && new RegExp(`cfg\\s*\\(\\s*${each}\\b`).test(text),
  );
  return [options, ...others.map((architecture) => ({ ...options, architecture }))];
}

/** In the order of the file, and as the first draft that has each reads it. */
function exportsOf(drafts: readonly Draft[]): Map<string, Drafted> {
  const all = new Map(drafts.toReversed().flatMap(({ exports }) => [...exports]));
  return new Map([...all].sort(([, a], [, b]) => a.syntax.name.start - b.syntax.name.start));
}

/** All that each export would have after one more round, for those that gain something. */
function round(
  all: ReadonlyMap<string, Progress>,
  drafts: readonly Draft[],
): Map<string, Annotations> {
  const paired = new Set(
    drafts.flatMap(({ reading }) =>
      reading.module.exports.flatMap(({ name, backward }) => (backward ? [name, backward] : [])),
    ),
  );
  const next = new Map<string, Annotations>();
  for (const [key, progress] of all) {
    const { original, written, tries, done } = progress;
    const isPaired = paired.has(original.syntax.name.text);
    if (isPaired) progress.notes = [NOTES.gradient];
    if (isPaired || done || tries === 'nothing') continue;

    const proposals = drafts.flatMap(({ exports }) => {
      const { program, exported, sized } = exports.get(key) ?? {};
      if (!program || !exported) return [];
      const staying = tries === 'all' ? sized : exported.params.map(({ name }) => name);
      return propose(program, exported, new Set(staying));
    });
    const [first] = proposals;
    if (!first) continue;
    const agreed = proposals.every((each) => isDeepStrictEqual(each, first));
    progress.notes = agreed ? first.partlyWritten.map(NOTES.partlyWritten) : [NOTES.architectures];
    const merged = merge(written, first);
    if (agreed && !isDeepStrictEqual(merged, written)) next.set(key, merged);
    else progress.done = true;
  }
  return next;
}

function spell(
  { text }: TextFile,
  { program, syntax }: Drafted,
  annotations: Annotations,
): Insertion[] {
  return isEmpty(annotations)
    ? []
    : insertionsFor(text, syntax, annotations, notationOf(program, syntax));
}

function gotWorse(key: string, before: readonly Draft[], after: readonly Draft[]): boolean {
  return before.some(({ exports }, index) => {
    const old = exports.get(key);
    return old !== undefined && isWorse(after[index]?.exports.get(key), old);
  });
}

function reportOf(name: string, progress: Progress, latest: Drafted | undefined): ExportReport[] {
  const { original, written, tries, notes } = progress;
  const [before, after] = [original, latest].map(
    (each) => each?.exported && each.plan && callOf(each.exported, each.plan),
  );
  if (!before || !after) return [];
  const why = reachOf(original.program, original.syntax.name.text).unread?.message;
  const unread = why ? [NOTES.unread(why)] : [];
  const refused = tries === 'all' ? [] : [NOTES.refused];
  return [
    { name, before, after, annotated: !isEmpty(written), notes: [...unread, ...notes, ...refused] },
  ];
}
