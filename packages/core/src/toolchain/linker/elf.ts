// Just enough of 64-bit little-endian ELF, which is what both of Eä's architectures use.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

export const SECTION = { dynamic: 6, dynamicSymbols: 11, versionNeeds: 0x6ffffffe };

export interface Section {
  readonly name: string;
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  /** The string that a field of this section refers to, given the field's place in the file. */
  readonly nameAt: (field: number) => string;
}

/** Throws a RangeError if the file is cut short. */
export function readSections(elf: Buffer): Section[] {
  const header = (index: number): number =>
    Number(elf.readBigUInt64LE(0x28)) + index * elf.readUInt16LE(0x3a);
  const offset = (index: number): number => Number(elf.readBigUInt64LE(header(index) + 24));
  const stringIn = (table: number, field: number): string =>
    stringAt(elf, offset(table) + elf.readUInt32LE(field));
  return Array.from({ length: elf.readUInt16LE(0x3c) }, (_, index) => ({
    name: stringIn(elf.readUInt16LE(0x3e), header(index)),
    type: elf.readUInt32LE(header(index) + 4),
    offset: offset(index),
    size: Number(elf.readBigUInt64LE(header(index) + 32)),
    nameAt: (field) => stringIn(elf.readUInt32LE(header(index) + 40), field),
  }));
}

/** Whether the file is there up to its table of sections, which comes last. It reads only the header. */
export function isWholeElf(path: string): boolean {
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    const header = Buffer.alloc(64);
    readSync(file, header);
    const table = header.readUInt16LE(0x3a) * header.readUInt16LE(0x3c);
    return table > 0 && Number(header.readBigUInt64LE(0x28)) + table <= fstatSync(file).size;
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function stringAt(elf: Buffer, start: number): string {
  return elf.toString('latin1', start, elf.indexOf(0, start));
}

/** Both Verneed and Vernaux records give the distance to the next one at byte 12. */
export function chain(elf: Buffer, first: number): number[] {
  const next = elf.readUInt32LE(first + 12);
  return next === 0 ? [first] : [first, ...chain(elf, first + next)];
}
