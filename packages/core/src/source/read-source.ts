import { buildModule, type Reading } from '../model/build';
import {
  EaError,
  failure,
  lineNamer,
  ownPart,
  partsOf,
  placeIn,
  quote,
  type Complaint,
  type Note,
  type Span,
  type TextFile,
} from '../model/diagnostic';
import { dialectOf, KNOWN_MINORS, type Dialect } from '../model/dialect';
import type { Document } from '../model/document';
import { LIMITS, SEE_LIMITS } from '../model/limits';
import type { GuardMode, Literal } from '../model/module';
import { moduleName, suggest } from '../model/names';
import { ARCHITECTURES, libraryFileName, type Architecture } from '../model/platform';
import { withFingerprint } from '../model/write-metadata';
import { readComments } from './comments';
import { parseDeclarations } from './declarations';
import { hasFastMath } from './directives';
import { SourceFaults, SyntaxFault } from './faults';
import { ignoredIncludes, includesOf } from './includes';
import type { Declaration } from './syntax';
import { toDocument } from './to-document';

const STRAY: Complaint = {
  severity: 'warning',
  message: 'this directive applies to nothing',
  hint: 'put it in the comment straight above an export, with no blank line between',
  see: 'rules.md#directives',
};

const UNJOINED: Complaint = {
  severity: 'error',
  message: 'a text that is read by itself cannot include a file',
  hint: 'read it with `loadSource`',
};

export interface SourceOptions {
  /** Chooses among `#[cfg]` branches. */
  readonly architecture: Architecture;
  /** The library's file name, if not `lib<module>.so`. */
  readonly library?: string;
  /** The version of the compiler that will build it, such as `1.15.0`, if not the pinned one. */
  readonly compilerVersion?: string;
  /** With `all`, every checked call runs with a guard on each access. `needed` is the default. */
  readonly guards?: GuardMode;
}

export interface SourceReading extends Reading {
  readonly file: TextFile;
  /** What is slower than it could be. Only the bodies show that. */
  readonly notes?: readonly Note[];
  /** @internal The declarations that apply to the architecture. */
  readonly declarations: readonly Declaration[];
  /** @internal Those declarations as written, to compare with the compiler's own reading. */
  readonly document: Document;
  /** @internal Exports under another architecture's `#[cfg]`, which the compiler lists but leaves out. */
  readonly foreignExports: ReadonlySet<string>;
  /** @internal The exports that have `@fastmath`. */
  readonly fastMath: ReadonlySet<string>;
  /** @internal What to give the compiler: the same lines and columns, less what it would refuse. */
  readonly normalised: string;
  /** @internal */
  readonly architecture: Architecture;
  /** @internal */
  readonly dialect: Dialect;
  /** @internal */
  readonly guards?: GuardMode;
  /** @internal The version that the proofs follow, if `dialect` would give others. */
  readonly provenFor?: Dialect;
  /** @internal By export, the accesses and divisions that its twin need not test, by `siteOf`. */
  readonly trusted?: ReadonlyMap<string, ReadonlySet<string>>;
}

/**
 * Reads the declarations of a `.ea` file. Its faults are in `diagnostics`, unless it is beyond a
 * limit: that throws EaError.
 */
export function readSource(file: TextFile, options: SourceOptions): SourceReading {
  if (file.text.split('\n', LIMITS.sourceLines + 2).length > LIMITS.sourceLines + 1) {
    const message = `the file${file.parts ? ', with all that it includes,' : ''} has more than ${LIMITS.sourceLines} lines`;
    throw failure(message, { file: file.name, hint: 'split the file', ...SEE_LIMITS });
  }
  try {
    return read(file, options);
  } catch (error) {
    if (!(error instanceof SyntaxFault)) throw error;
    throw new EaError([placeIn(file)(error.fault, error.fault.span)]);
  }
}

function read(file: TextFile, options: SourceOptions): SourceReading {
  const faults = new SourceFaults();
  const texts = partsOf(file).map(({ start, end }) => ({
    text: file.text.slice(start, end),
    start,
    end,
  }));
  const own = ownPart(file).start;
  const parsed = parseDeclarations(texts, faults);
  const comments = readComments(file.text, parsed.declarations, own);
  for (const span of file.parts ? [] : includesOf(file.text)) faults.add({ ...UNJOINED, span });
  for (const text of texts) for (const fault of ignoredIncludes(text)) faults.add(fault);
  const broken = faults.counts.error > 0;
  const { all, keywords } = withOwnExports(parsed.declarations, own);
  const { declarations, foreignExports } = select(all, file, options, faults);

  const name = moduleName(file.name);
  const described = toDocument(declarations, comments, faults);
  // A declaration that failed to parse leaves its directives behind through no fault of theirs.
  for (const span of broken ? [] : comments.strays()) faults.add({ ...STRAY, span });
  const document = { library: options.library ?? libraryFileName(name), ...described.document };
  const constants = new Map<string, Literal>(
    declarations.flatMap((each) =>
      each.kind === 'constant' ? [[each.name.text, each.value]] : [],
    ),
  );

  const fast = declarations.filter(
    (each) =>
      each.kind === 'function' && each.exported && hasFastMath(comments.above.get(each) ?? []),
  );

  const place = placeIn(file);
  const dialect = dialectOf(options.compilerVersion);
  const { module, diagnostics, locate } = buildModule(document, {
    name,
    constants,
    place: (fault) => place(fault, described.spanOf(fault)),
  });
  const empty =
    !broken && document.exports.length + foreignExports.size === 0 ? [place(noExport(file))] : [];
  return {
    module: withFingerprint(module),
    diagnostics: [
      ...faults.all.map((fault) => place(fault, fault.span)),
      ...diagnostics,
      ...empty,
      ...(dialect.known ? [] : [place(unknownVersion(dialect))]),
    ],
    locate,
    file,
    declarations,
    document,
    foreignExports,
    fastMath: new Set(fast.map((each) => each.name.text)),
    architecture: options.architecture,
    guards: options.guards,
    dialect,
    normalised: blank(file.text, [...parsed.trailingCommas, ...keywords]),
  };
}

function unknownVersion({ version }: Dialect): Complaint {
  const { oldest, newest } = KNOWN_MINORS;
  return {
    severity: 'warning',
    message: `the compiler's version, ${quote(version)}, is not known, so guards take the place of proofs`,
    hint: `versions 1.${oldest} to 1.${newest} are known`,
    see: 'toolchain.md#your-own-compiler',
  };
}

/** @internal Whether all of the file's exports are under another architecture's `#[cfg]`. */
export function isForOtherArchitecture({ module, foreignExports }: SourceReading): boolean {
  return module.exports.length === 0 && foreignExports.size > 0;
}

/** @internal The hint of the warning about a file with no export. */
export const ONLY_EXPORTS = 'only an `export func` or an `export kernel` is bound';

function noExport({ text }: TextFile): Complaint {
  return {
    severity: 'warning',
    message: `the file ${text.trim() === '' ? 'is empty' : 'has no export'}`,
    hint: ONLY_EXPORTS,
  };
}

/** An included file's exports belong to its own module, and are only helpers here. */
function withOwnExports(
  declarations: readonly Declaration[],
  own: number,
): { all: Declaration[]; keywords: Span[] } {
  const keywords: Span[] = [];
  const all = declarations.map((each) => {
    if (each.kind !== 'function' || !each.exported || each.name.start >= own) return each;
    const start = Math.max(...each.starts);
    keywords.push({ start, end: start + 'export'.length });
    return { ...each, exported: false };
  });
  return { all, keywords };
}

/** Keeps what the architecture's build holds, each name once. */
function select(
  all: readonly Declaration[],
  file: TextFile,
  { architecture }: SourceOptions,
  faults: SourceFaults,
): Pick<SourceReading, 'declarations' | 'foreignExports'> {
  const kept = new Map<string, Declaration>();
  const foreignExports = new Set<string>();
  const lineOf = lineNamer(file);
  for (const declaration of all) {
    const { kind, name } = declaration;
    const key = `${kind} ${name.text}`;
    const subject = `${kind} ${quote(name.text)}`;
    const cfg = kind === 'function' ? declaration.cfg : undefined;
    const first = kept.get(key);
    if (cfg && cfg.text !== architecture) {
      if (kind === 'function' && declaration.exported) foreignExports.add(name.text);
      if (ARCHITECTURES.some((known) => known === cfg.text)) continue;
      const message = `unknown architecture ${quote(cfg.text)}: ${subject} is never compiled`;
      const hint = suggest(cfg.text, ARCHITECTURES);
      faults.add({ severity: 'warning', span: cfg, message, hint });
    } else if (first) {
      const message = `${subject} is declared twice${file.parts ? `, first on ${lineOf(first.name)}` : ''}`;
      faults.add({ severity: 'error', span: name, message, hint: 'rename or remove one' });
    } else {
      kept.set(key, declaration);
    }
  }
  return { declarations: [...kept.values()], foreignExports };
}

function blank(text: string, spans: readonly Span[]): string {
  const sorted = spans.toSorted((one, other) => one.start - other.start);
  const pieces = sorted.map(
    ({ start, end }, index) => ' '.repeat(end - start) + text.slice(end, sorted[index + 1]?.start),
  );
  return text.slice(0, sorted[0]?.start) + pieces.join('');
}
