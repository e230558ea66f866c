// The compiler takes stack for a `let` each time that it is reached. Where the optimiser has not
// taken that out, the object sets its stack pointer from a register.
import { readSections, type Section } from './elf';

const SYMBOL = { size: 24, info: 4, value: 8, length: 16 };
const FUNCTION = 2;
const AARCH64 = 183;

/** The exports of an object that do so, and whether any of its other functions does. */
export function findLeaks(object: Buffer): { exports: Set<string>; elsewhere: boolean } {
  const sections = readSections(object);
  const named = (wanted: string): Section | undefined =>
    sections.find(({ name }) => name === wanted);
  const [text, table] = [named('.text'), named('.symtab')];
  if (!text || !table) return { exports: new Set(), elsewhere: false };
  const code = object.subarray(text.offset, text.offset + text.size);
  const places = object.readUInt16LE(0x12) === AARCH64 ? onArm(code) : onX86(code);

  const functions = Array.from(
    { length: table.size / SYMBOL.size },
    (_, index) => table.offset + index * SYMBOL.size,
  )
    .filter((entry) => object.readUInt8(entry + SYMBOL.info) === 0x10 + FUNCTION)
    .map((entry) => {
      const start = Number(object.readBigUInt64LE(entry + SYMBOL.value));
      const end = start + Number(object.readBigUInt64LE(entry + SYMBOL.length));
      return { name: table.nameAt(entry), start, end };
    });
  const owners = places.map((place) =>
    functions.find(({ start, end }) => start <= place && place < end),
  );
  return {
    exports: new Set(owners.flatMap((owner) => owner?.name ?? [])),
    elsewhere: owners.includes(undefined),
  };
}

/** `mov %reg, %rsp`, from any register but the frame pointer. */
function onX86(code: Buffer): number[] {
  const moves = /\x48\x89[\xc4\xcc\xd4\xdc\xf4\xfc]|\x4c\x89[\xc4\xcc\xd4\xdc\xe4\xec\xf4\xfc]/g;
  return Array.from(code.toString('latin1').matchAll(moves), ({ index }) => index);
}

/** `mov sp, xN`, likewise. */
function onArm(code: Buffer): number[] {
  return Array.from({ length: code.length / 4 }, (_, index) => 4 * index).filter((place) => {
    const word = code.readUInt32LE(place);
    return (word & 0xfffffc1f) >>> 0 === 0x9100001f && ((word >> 5) & 31) < 29;
  });
}
