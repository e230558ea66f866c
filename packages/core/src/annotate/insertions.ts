// Annotating only ever inserts, so every byte of the author's stays as it is, in any encoding.
import { encodingOf } from '../model/decode';

export interface Insertion {
  /** An offset in the decoded text. */
  readonly at: number;
  /** ASCII, with `\n` for a line's end. */
  readonly text: string;
}

/** The insertions must be in order. */
export function insertInText(text: string, insertions: readonly Insertion[]): string {
  const parts = insertions.map(
    ({ at, text: added }, index) => added + text.slice(at, insertions[index + 1]?.at),
  );
  return text.slice(0, insertions[0]?.at) + parts.join('');
}

/**
 * The same in a file's bytes, of which `text` is the decoding. Each encoding that is read gives an
 * ASCII character one unit of its own, so a place is found by counting those.
 */
export function insertInBytes(
  bytes: Uint8Array,
  text: string,
  insertions: readonly Insertion[],
): Uint8Array {
  const encoding = encodingOf(bytes);
  const unit = encoding === 'utf-8' ? 'latin1' : 'utf16le';
  // A copy, in the order of bytes that Node reads. Half a unit at the end is set aside.
  const whole = encoding === 'utf-8' ? bytes.length : bytes.length - (bytes.length % 2);
  const ordered = (part: Buffer): Buffer => (encoding === 'utf-16be' ? part.swap16() : part);
  const units = ordered(Buffer.from(bytes.subarray(0, whole))).toString(unit);

  const [decoded, written] = [
    text.matchAll(/[^\x80-\uffff]/g),
    units.matchAll(/\r\n|[^\x80-\uffff]/g),
  ];
  let place = { decoded: -1, written: 0 };
  const placed = insertions.map(({ at, text: added }) => {
    while (place.decoded < at) {
      place = {
        decoded: decoded.next().value?.index ?? Infinity,
        written: written.next().value?.index ?? units.length,
      };
    }
    return { at: place.written, text: added.replaceAll('\n', lineEndNear(units, place.written)) };
  });
  return Buffer.concat([
    ordered(Buffer.from(insertInText(units, placed), unit)),
    bytes.subarray(whole),
  ]);
}

/** That of the line which holds the offset, or else the file's first. */
function lineEndNear(units: string, at: number): string {
  const ending = /\r\n?|\n/;
  return (ending.exec(units.slice(at)) ?? ending.exec(units))?.[0] ?? '\n';
}
