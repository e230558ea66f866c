import { createHash } from 'node:crypto';
import type { Document, DocumentArg, DocumentExport } from './document';
import {
  formatCondition,
  formatExpr,
  formatLiteral,
  type Export,
  type Module,
  type Param,
} from './module';
import { libraryNames } from './platform';
import { formatType } from './types';

/** The text of the module's `.ea.json`, in the specification's dialect. */
export function writeMetadata(module: Module): string {
  return `${JSON.stringify(toDocument(module), undefined, 2)}\n`;
}

/** The module with the fingerprint of its interface: all of its metadata but the docs. */
export function withFingerprint(module: Module): Module & { readonly fingerprint: string } {
  // One binding serves every platform, whatever each calls the library.
  const library = libraryNames(module.library).linux;
  const text = withoutDocs(toDocument({ ...module, library, fingerprint: undefined }));
  return { ...module, fingerprint: createHash('sha256').update(text).digest('hex') };
}

/** A text that two exports share if, and only if, they differ in nothing but their docs. */
export function interfaceOf(exported: Export): string {
  return withoutDocs(toDocumentExport(exported));
}

/** A text that two modules share if they differ only in their docs and in what was proven. */
export function declaredInterface(module: Module): string {
  const exports = module.exports.map((each) => ({
    ...each,
    limits: undefined,
    guard: undefined,
    elementwise: undefined,
    parallel: each.parallel && { reduction: each.parallel.reduction },
    params: each.params.map(({ size: { declared, unknown } = {}, ...param }) => ({
      ...param,
      out: param.out && { ...param.out, clobbers: undefined },
      // A pointer that a body writes through has become mutable, whatever was declared.
      type: param.type.kind === 'pointer' ? { ...param.type, mutable: true } : param.type,
      size: { declared, unknown: unknown === 'declared' ? unknown : undefined },
    })),
  }));
  return withoutDocs(
    toDocument({ ...module, exports, fingerprint: undefined, includes: undefined }),
  );
}

/** A binding is right whatever these say. */
const ADVISORY = new Set(['doc', 'open_ended']);

function withoutDocs(document: Document | DocumentExport): string {
  return JSON.stringify(document, (key, value: unknown) => (ADVISORY.has(key) ? undefined : value));
}

function toDocument({ library, fingerprint, doc, exports, structs, includes }: Module): Document {
  const least = includes ? 3 : 1;
  return {
    // The oldest version that holds the module, so that a file that needs no more keeps its fingerprint.
    formatVersion: exports.reduce((version, each) => Math.max(version, versionFor(each)), least),
    library,
    fingerprint,
    doc,
    exports: exports.map(toDocumentExport),
    structs: structs.map((struct) => ({
      name: struct.name,
      doc: struct.doc,
      fields: struct.fields.map(({ name, type }) => ({ name, type: formatType(type) })),
    })),
    includes: includes?.slice(),
  };
}

function versionFor({ guard, parallel, elementwise, params }: Export): number {
  if (parallel?.multiple ?? params.some(({ size, stride }) => size?.countedBy ?? stride)) return 3;
  const ofParams = params.some(({ out, shape, inplace }) => out?.clobbers ?? shape ?? inplace);
  return ofParams || (guard ?? parallel?.whole ?? elementwise) ? 2 : 1;
}

function toDocumentExport(exported: Export): DocumentExport {
  const { name, doc, params, returns, kernel, requires, limits, guard, backward, parallel } =
    exported;
  return {
    name,
    doc,
    args: params.map(toDocumentArg),
    return_type: returns ? formatType(returns) : null,
    kernel: kernel && { step: kernel.step, tail: kernel.tail },
    requires: requires.length > 0 ? requires.map(formatCondition) : undefined,
    limits: limits?.length ? limits.map(formatCondition) : undefined,
    guard: guard && { calls: guard.calls, missing: guard.missing },
    backward,
    parallel,
    elementwise: exported.elementwise,
    open_ended: exported.openEnded,
  };
}

function toDocumentArg(param: Param): DocumentArg {
  const { name, type, out, size, shape, stride, inplace, default: value } = param;
  return {
    name,
    type: formatType(type),
    output: out && true,
    cap: out && formatExpr(out.cap),
    count: out?.count && formatExpr(out.count),
    clobbers: out?.clobbers?.slice(),
    size: size && {
      declared: size.declared && formatExpr(size.declared),
      proven: size.proven && formatExpr(size.proven),
      worst_case: size.worstCase,
      counted_by: size.countedBy?.slice(),
      filled: size.filled,
      within_lines: size.withinLines,
      unknown: size.unknown,
    },
    shape: shape?.map(formatExpr),
    stride,
    inplace,
    default: value === undefined ? undefined : formatLiteral(value),
  };
}
