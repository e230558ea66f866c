import { buildModule, type Reading } from './build';
import type { TextFile } from './diagnostic';
import type { Document } from './document';
import { parseJson } from './json/parse';
import { placeFaultsIn } from './json/place';
import { checkShape } from './json/shape';
import { moduleName } from './names';

/** Reads a `.ea.json` of either dialect. Throws EaError if it is beyond a limit or out of shape. */
export function readMetadata(file: TextFile): Reading {
  const place = placeFaultsIn(file);
  const document = checkShape(parseJson(file), place);
  const reading = buildModule(document, { name: moduleName(file.name), place });
  if (document.exports.length > 0) return reading;
  const empty = place({ severity: 'warning', path: [], message: 'the file has no export' });
  return { ...reading, diagnostics: [...reading.diagnostics, empty] };
}

/** @internal Checks only the shape, for a caller that has the source to supply the meaning. */
export function readDocument(file: TextFile): Document {
  return checkShape(parseJson(file), placeFaultsIn(file));
}
