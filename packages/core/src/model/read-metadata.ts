import {
  findNodeAtLocation,
  parseTree,
  printParseErrorCode,
  visit,
  type JSONVisitor,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import type * as z from 'zod';
import { buildModule, type Reading } from './build';
import { findExcess } from './build/excess';
import type { Fault, Path } from './build/fault';
import { EaError, failure, placeIn, quote, type Diagnostic, type TextFile } from './diagnostic';
import { documentSchema, FORMAT_VERSION, withFewFaults, type Document } from './document';
import { LIMITS } from './limits';
import { moduleName } from './names';

/** Reads a `.ea.json` of either dialect. Throws EaError if it lacks even the right shape. */
export function readMetadata(file: TextFile): Reading {
  const place = placeFaultsIn(file);
  const document = readDocument(file, place);
  const reading = buildModule(document, { name: moduleName(file.name), place });
  if (document.exports.length > 0) return reading;
  const empty = place({ severity: 'warning', path: [], message: 'the file has no export' });
  return { ...reading, diagnostics: [...reading.diagnostics, empty] };
}

/** Checks only the shape, for a caller that has the source to supply the meaning. */
export function readDocument(file: TextFile, place = placeFaultsIn(file)): Document {
  const json = parseJson(file);
  const version = (json as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    const message = `version ${version} is newer than this @ea/core reads (${FORMAT_VERSION})`;
    const hint = 'upgrade @ea/core, or emit the metadata again with this one';
    throw new EaError([place({ severity: 'error', path: ['formatVersion'], message, hint })]);
  }

  // It gets no position: finding one in a huge file would take longer than all the rest.
  const excess = findExcess(json);
  if (excess) {
    throw failure(`${formatPath(excess.path)}: ${excess.message}`, {
      file: file.name,
      hint: excess.hint,
    });
  }

  const result = documentSchema.safeParse(withFewFaults(json), { reportInput: true });
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, LIMITS.diagnostics);
  throw new EaError(issues.map((issue) => place(toFault(issue))));
}

function parseJson(file: TextFile): unknown {
  try {
    return JSON.parse(file.text);
  } catch {
    const first = firstSyntaxError(file.text);
    const cutOff = first && first.offset + first.length >= file.text.trimEnd().length;
    const cause = first && printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
    let message = `this is not valid JSON${cause ? `: ${cause.toLowerCase()}` : ''}`;
    if (cutOff) message += '; the file seems to be cut off';
    if (file.text.trim() === '') message = 'the file is empty';

    const start = Math.min(first?.offset ?? 0, file.text.trimEnd().length);
    const hint = 'write it again with `ea <file>.ea --lib`';
    throw new EaError([
      placeIn(file)({ severity: 'error', message, hint }, { start, end: start + 1 }),
    ]);
  }
}

/** JSON.parse gives no positions, so a faulty file is parsed again. */
function firstSyntaxError(text: string): ParseError | undefined {
  let first: ParseError | undefined;
  const onError: JSONVisitor['onError'] = (error, offset, length) => {
    first ??= { error, offset, length };
  };
  withinStack(() => visit(text, { onError }, { disallowComments: true }) as unknown);
  return first;
}

/** That parser recurses: a file nested beyond its stack is reported without a position. */
function withinStack<Result>(parse: () => Result): Result | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function toFault(issue: z.core.$ZodIssue): Fault {
  const path = issue.path.map((key) => (typeof key === 'number' ? key : String(key)));
  if (issue.input === undefined) {
    const hint = issue.code === 'invalid_type' ? `add it, as a JSON ${issue.expected}` : undefined;
    return { severity: 'error', path, message: 'this field is missing', hint };
  }
  const wanted = issue.message.replace(/^[^:]*: (?=expected)|, received .*$/g, '');
  return { severity: 'error', path, message: `${wanted}, found ${describe(issue.input)}` };
}

function describe(value: unknown): string {
  if (typeof value !== 'object' || value === null) return quote(JSON.stringify(value));
  return Array.isArray(value) ? 'an array' : 'an object';
}

function placeFaultsIn(file: TextFile): (fault: Fault) => Diagnostic {
  const place = placeIn(file);
  let tree: { root: Node | undefined } | undefined;
  return (fault) => {
    const { path, within } = fault;
    if (path.length === 0) return place(fault);

    const { root } = (tree ??= { root: withinStack(() => parseTree(file.text)) });
    const node = root && nearestNode(root, path);
    const complaint = { ...fault, message: `${formatPath(path)}: ${fault.message}` };
    if (!node) return place(complaint);

    // Offsets in a string only match the file's where nothing in it is escaped.
    const plain = typeof node.value === 'string' && node.value.length + 2 === node.length;
    const { start, end } = within && plain ? within : { start: -1, end: node.length - 1 };
    return place(complaint, { start: node.offset + 1 + start, end: node.offset + 1 + end });
  };
}

function nearestNode(root: Node, path: Path): Node {
  return findNodeAtLocation(root, [...path]) ?? nearestNode(root, path.slice(0, -1));
}

function formatPath(path: Path): string {
  const text = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  return text.replace(/^\./, '');
}
