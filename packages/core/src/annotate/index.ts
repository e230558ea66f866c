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
import { dutyOf, matchedIn, namedPairsIn, pairsIn, type Duty } from './pairs';
import { propose } from './propose';
import { callOf, NOTES, type ExportReport } from './report';
import { rowShapes } from './rows';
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
  const readers = optionsFor(file, options);
  const redraft = (insertions: readonly Insertion[]): Draft[] => {
    const annotated = join({ name, text: insertInText(own.text, insertions) });
    return readers.map((each) => draftOf(annotated, each));
  };
  const original = readers.map((each) => draftOf(file, each));
  for (const { reading } of original) review(reading, []);
  const [pairs, matched] = [pairsIn(original), matchedIn(original)];
  const ties = { guessed: namedPairsIn(original), untouched: new Set<string>() };

  // An attempt after which a backward does not match is made again, with less.
  for (;;) {
    const { all, drafts, insertions } = attempt(file, redraft, original, ties);
    const now = matchedIn(drafts);
    const wrong = [...ties.guessed.keys()].filter((each) => !now.has(each));
    const broken = [...pairs].filter(([each]) => matched.has(each) && !now.has(each)).flat();
    if (wrong.length === 0 && broken.every((each) => ties.untouched.has(each))) {
      const latest = exportsOf(drafts);
      return {
        bytes: insertInBytes(bytes, own.text, insertions),
        diff: unifiedDiff(own, insertions),
        reports: [...all].flatMap(([key, progress]) => reportOf(key, progress, latest.get(key))),
      };
    }
    for (const each of wrong) ties.guessed.delete(each);
    for (const each of broken) ties.untouched.add(each);
  }
}

interface Ties {
  /** The `@backward` lines to write, by their forwards. */
  readonly guessed: ReadonlyMap<string, string>;
  /** The exports that are left alone. */
  readonly untouched: ReadonlySet<string>;
}

function attempt(
  file: TextFile,
  redraft: (insertions: readonly Insertion[]) => Draft[],
  first: readonly Draft[],
  ties: Ties,
): { all: Map<string, Progress>; drafts: readonly Draft[]; insertions: Insertion[] } {
  const all = new Map(
    Array.from(exportsOf(first), ([key, original]): [string, Progress] => [
      key,
      { original, written: NOTHING, tries: 'all', notes: [] },
    ]),
  );
  let drafts = first;
  let insertions: Insertion[] = [];
  for (let next = round(all, drafts, ties); next.size > 0; next = round(all, drafts, ties)) {
    const tried = Array.from(all, ([key, { original, written }]) =>
      spell(file, original, next.get(key) ?? written),
    )
      .flat()
      .map((each) => ({ ...each, at: each.at - ownPart(file).start }))
      .sort((a, b) => a.at - b.at);
    const redrafts = redraft(tried);
    const hurt = [...all.keys()].filter((key) => gotWorse(key, drafts, redrafts));
    // A complaint about an export that did not change may be the doing of any that did.
    const worse = hurt.every((key) => next.has(key)) ? hurt : [...next.keys()];
    for (const [key, progress] of all) {
      if (worse.includes(key)) progress.tries = progress.tries === 'all' ? 'inputs' : 'nothing';
      else if (worse.length === 0) progress.written = next.get(key) ?? progress.written;
    }
    if (worse.length === 0) [drafts, insertions] = [redrafts, tried];
  }
  return { all, drafts, insertions };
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
  { guessed, untouched }: Ties,
): Map<string, Annotations> {
  const next = new Map<string, Annotations>();
  // These come first, and by themselves, as they say which exports are backwards.
  for (const [key, { original, written, tries }] of all) {
    const backward = guessed.get(original.syntax.name.text);
    if (backward && !written.backward && tries === 'all') next.set(key, { ...written, backward });
  }
  if (next.size > 0) return next;

  const backwards = new Set(pairsIn(drafts).values());
  for (const [key, progress] of all) {
    const name = progress.original.syntax.name.text;
    if (untouched.has(name)) progress.notes = [NOTES.gradient];
    if (untouched.has(name) || progress.done || progress.tries === 'nothing') continue;
    const drafted = drafts.flatMap(({ exports }) => exports.get(key) ?? []);
    const more = advance(progress, drafted, dutyOf(name, drafts));
    if (more) next.set(key, more);
    else progress.done = !backwards.has(name);
  }
  return next;
}

/** All that an export would have after one more round, if that is more. It sets the notes. */
function advance(
  progress: Progress,
  drafted: readonly Drafted[],
  duty: Duty,
): Annotations | undefined {
  const { written, tries } = progress;
  const bound = drafted.flatMap(({ program, exported, sized }) =>
    exported ? { program, exported, sized } : [],
  );
  const agreedOn = <Answer>(answers: readonly Answer[]): Answer | undefined => {
    const [first] = answers;
    if (answers.every((each) => isDeepStrictEqual(each, first))) return first;
    progress.notes = [NOTES.architectures];
    return undefined;
  };
  const proposal = agreedOn(
    bound.map(({ program, exported, sized }) => {
      const staying = tries === 'all' ? sized : exported.params.map(({ name }) => name);
      return propose(program, exported, new Set(staying), duty.gradients);
    }),
  );
  if (!proposal) return undefined;
  progress.notes = proposal.partlyWritten.map(NOTES.partlyWritten);
  const merged = merge(written, proposal);
  if (!isDeepStrictEqual(merged, written)) return merged;

  const rows =
    duty.takesRows &&
    agreedOn(bound.map((each) => rowShapes(each.program, each.exported, written)));
  return rows && !isEmpty(rows) ? merge(written, rows) : undefined;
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
