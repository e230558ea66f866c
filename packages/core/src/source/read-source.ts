import { buildModule, type Reading } from '../model/build';
import { placeIn, quote, type Complaint, type TextFile } from '../model/diagnostic';
import type { Document, DocumentExport, DocumentStruct } from '../model/document';
import type { Literal } from '../model/module';
import { libraryFileName, moduleName, suggest } from '../model/names';
import { withFingerprint } from '../model/write-metadata';
import { attachComments, documentation, type Comments } from './comments';
import type { SourceFault } from './cursor';
import { parseDeclarations } from './declarations';
import { parseDirectives } from './directives';
import type { Declaration } from './syntax';
import { applyDirectives, exportDocument, SourceMap, structDocument } from './to-document';
import { tokenize, type CommentLine, type Token } from './tokens';

const ARCHITECTURES = ['x86_64', 'aarch64'] as const;
export type Architecture = (typeof ARCHITECTURES)[number];

export interface SourceOptions {
  /** Chooses among `#[cfg]` branches. */
  readonly architecture: Architecture;
  /** The library's file name, if not `lib<module>.so`. */
  readonly library?: string;
}

export interface SourceReading extends Reading {
  readonly file: TextFile;
  /** The declarations that apply to the architecture. */
  readonly declarations: readonly Declaration[];
  /** Those declarations as written, to compare with the compiler's own reading. */
  readonly document: Document;
  /** Exports under another architecture's `#[cfg]`, which the compiler lists but leaves out. */
  readonly foreignExports: ReadonlySet<string>;
  /** What to give the compiler: the same lines and columns, less what it would refuse. */
  readonly normalised: string;
}

/** Reads the declarations of a `.ea` file. It never throws: see `diagnostics`. */
export function readSource(file: TextFile, options: SourceOptions): SourceReading {
  const comments: CommentLine[] = [];
  const parsed = parseDeclarations(tokenize(file.text, comments));
  const attached = attachComments(comments, parsed.declarations);
  // A declaration that failed to parse leaves its directives behind through no fault of theirs.
  const broken = parsed.faults.some(({ severity }) => severity === 'error');
  const faults = [...parsed.faults, ...(broken ? [] : attached.strays)];
  const { declarations, foreignExports } = select(parsed.declarations, options, faults);

  const name = moduleName(file.name);
  const map = new SourceMap();
  const document = {
    library: options.library ?? libraryFileName(name),
    ...describe(declarations, attached, map, faults),
  };
  const constants = new Map<string, Literal>(
    declarations.flatMap((each) =>
      each.kind === 'constant' ? [[each.name.text, each.value]] : [],
    ),
  );

  const place = placeIn(file);
  const { module, diagnostics, locate } = buildModule(document, {
    name,
    constants,
    place: (fault) => place(fault, map.find(fault)),
  });
  const empty =
    !broken && document.exports.length === 0 ? [place(noExport(file, foreignExports))] : [];
  return {
    module: withFingerprint(module),
    diagnostics: [...faults.map((fault) => place(fault, fault.span)), ...diagnostics, ...empty],
    locate,
    file,
    declarations,
    document,
    foreignExports,
    normalised: blank(file.text, parsed.trailingCommas),
  };
}

function noExport({ text }: TextFile, foreignExports: ReadonlySet<string>): Complaint {
  const lack = `has no export${foreignExports.size > 0 ? ' for this architecture' : ''}`;
  return {
    severity: 'warning',
    message: `the file ${text.trim() === '' ? 'is empty' : lack}`,
    hint: 'only an `export func` or an `export kernel` is bound',
  };
}

/** Keeps what the architecture's build holds, each name once. */
function select(
  all: readonly Declaration[],
  { architecture }: SourceOptions,
  faults: SourceFault[],
): Pick<SourceReading, 'declarations' | 'foreignExports'> {
  const kept = new Map<string, Declaration>();
  const foreignExports = new Set<string>();
  for (const declaration of all) {
    const { kind, name } = declaration;
    const key = `${kind} ${quote(name.text)}`;
    const cfg = kind === 'function' ? declaration.cfg : undefined;
    if (cfg && cfg.text !== architecture) {
      if (kind === 'function' && declaration.exported) foreignExports.add(name.text);
      if (ARCHITECTURES.some((known) => known === cfg.text)) continue;
      const message = `unknown architecture ${quote(cfg.text)}: ${key} is never compiled`;
      const hint = suggest(cfg.text, ARCHITECTURES);
      faults.push({ severity: 'warning', span: cfg, message, hint });
    } else if (kept.has(`${kind} ${name.text}`)) {
      const message = `${key} is declared twice`;
      faults.push({ severity: 'error', span: name, message, hint: 'rename or remove one' });
    } else {
      kept.set(`${kind} ${name.text}`, declaration);
    }
  }
  return { declarations: [...kept.values()], foreignExports };
}

function describe(
  declarations: readonly Declaration[],
  comments: Comments,
  map: SourceMap,
  faults: SourceFault[],
): Omit<Document, 'library'> {
  const exports: DocumentExport[] = [];
  const structs: DocumentStruct[] = [];
  for (const declaration of declarations) {
    const lines = comments.above.get(declaration) ?? [];
    const doc = documentation(lines);
    if (declaration.kind === 'struct') {
      structs.push({ ...structDocument(declaration, ['structs', structs.length], map), doc });
    } else if (declaration.kind === 'function' && declaration.exported) {
      const path = ['exports', exports.length];
      const document = { ...exportDocument(declaration, path, map), doc };
      applyDirectives(document, parseDirectives(lines, faults), path, map, faults);
      exports.push(document);
    }
  }
  return { doc: documentation(comments.header), exports, structs };
}

function blank(text: string, tokens: readonly Token[]): string {
  const starts = [0, ...tokens.map(({ end }) => end)];
  return starts.map((start, index) => text.slice(start, tokens[index]?.start)).join(' ');
}
