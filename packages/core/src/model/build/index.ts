import { quote, type Diagnostic, type Finding } from '../diagnostic';
import type { Document } from '../document';
import type { Export, Literal, Module, Struct } from '../module';
import { lastPart, suggest } from '../names';
import { libraryFileName } from '../platform';
import { interfaceOf } from '../write-metadata';
import { buildExport, hasLongText } from './exports';
import { collectFaults, type Fault, type Path } from './fault';
import { buildStructs } from './structs';

/** A file that has been read: as much of its module as is sound, and all that is wrong with it. */
export interface Reading {
  readonly module: Module;
  readonly diagnostics: readonly Diagnostic[];
  /** Places in that file what a later pass finds in the module. */
  readonly locate: (finding: Finding) => Diagnostic;
  /** Present where the bodies were at hand. */
  readonly whyUnproven?: WhyUnproven;
}

/**
 * What kept a pointer's size from being proven, and a requirement that would let it be. Given no
 * name for `param`, it says what else may go wrong in the export, such as a division.
 */
export type WhyUnproven = (
  exported: string,
  param: string,
) => { readonly reason: string; readonly remedy?: string } | undefined;

export interface BuildOptions {
  readonly name: string;
  /** Turns a path in the document into a place in the file that it came from. */
  readonly place: (fault: Fault) => Diagnostic;
  readonly constants?: ReadonlyMap<string, Literal>;
}

/**
 * @internal Gives a document its meaning. Source and metadata both come through here, so they cannot
 * disagree on what is valid. Throws EaError for what is beyond a limit.
 */
export function buildModule(document: Document, options: BuildOptions): Reading {
  const { name, place, constants = new Map<string, Literal>() } = options;
  const library = lastPart(document.library);
  const exports = new Map<string, { index: number; built: Export }>();
  let structs = new Map<string, Struct>();

  const diagnostics = collectFaults(place, (faults) => {
    const { report } = faults;
    if (/^\.{0,2}$|[\p{Cc}\p{Cs}]/u.test(library)) {
      report(
        ['library'],
        `${quote(document.library)} names no file`,
        `write ${quote(libraryFileName(name))}`,
      );
    }
    structs = buildStructs(document.structs ?? [], faults);

    // Only a long text can be beyond a limit, and finding that first spares building all the rest.
    const quietly = { ...faults, report: () => undefined };
    document.exports.forEach((each, index) => {
      if (hasLongText(each)) buildExport(each, ['exports', index], { constants, structs }, quietly);
    });

    const names = new Set(document.exports.map((each) => each.name));
    document.exports.forEach((each, index) => {
      const path = ['exports', index];
      const before = faults.count();
      const built = buildExport(each, path, { constants, structs }, faults);
      if (each.backward !== undefined && !names.has(each.backward)) {
        const message = `the backward ${quote(each.backward)} is not an export`;
        report([...path, 'backward'], message, suggest(each.backward, [...names]));
      }
      if (faults.count() > before) return;

      const first = exports.get(each.name);
      if (!first) exports.set(each.name, { index, built });
      else if (interfaceOf(first.built) !== interfaceOf(built)) {
        const hint = 'bind the `.ea` file, whose `#[cfg]` lines say which applies';
        report([...path, 'name'], `${quote(each.name)} is listed twice, differently`, hint);
      }
    });
  });

  const pathOf = (finding: Finding): Path => {
    const found = exports.get(finding.export ?? '');
    if (!found) return [];
    const param = found.built.params.findIndex((each) => each.name === finding.param);
    return ['exports', found.index, ...(param < 0 ? [] : ['args', param]), 'name'];
  };
  return {
    module: {
      name,
      library,
      fingerprint: document.fingerprint,
      doc: document.doc,
      exports: Array.from(exports.values(), ({ built }) => built),
      structs: [...structs.values()],
      ...(document.includes && { includes: document.includes }),
    },
    diagnostics,
    locate: (finding) => place({ ...finding, path: pathOf(finding) }),
  };
}
