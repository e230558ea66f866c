import { chain, readSections, SECTION, type Section } from '../linker/elf';

export const OLDEST_GLIBC = '2.34';

/** What to drop from a symbol's name, to leave that of an old function which serves as well. */
const PREFIXES = /^(__isoc23_|arc4(?=random$))/;
const TOO_NEW = ['GLIBC_2.36', 'GLIBC_2.38', 'GLIBC_2.39'];

/**
 * Edits the pinned compiler, a 64-bit little-endian ELF file, so that it starts on glibc 2.34.
 * From later versions it needs only C23 aliases of `strtol` and its kin, two weak symbols, and
 * `arc4random`, on which no compiled code depends. A file that has been edited may be again.
 */
export function adaptToOlderGlibc(elf: Buffer): void {
  for (const section of readSections(elf)) {
    if (section.type === SECTION.dynamicSymbols) dropPrefixes(elf, section);
    if (section.type === SECTION.versionNeeds) lowerVersions(elf, section);
  }
}

/** A name is an offset into a string table, so moving it past the prefix renames the symbol. */
function dropPrefixes(elf: Buffer, symbols: Section): void {
  for (let symbol = symbols.offset; symbol < symbols.offset + symbols.size; symbol += 24) {
    const prefix = PREFIXES.exec(symbols.nameAt(symbol))?.[0];
    if (prefix) elf.writeUInt32LE(elf.readUInt32LE(symbol) + prefix.length, symbol);
  }
}

/** Makes each need for a new version of libc a second need for its oldest one. */
function lowerVersions(elf: Buffer, { offset, nameAt }: Section): void {
  const libc = chain(elf, offset).find((need) => nameAt(need + 4) === 'libc.so.6');
  if (libc === undefined) return;
  const versions = chain(elf, libc + elf.readUInt32LE(libc + 8));
  const [oldest] = versions.toSorted((a, b) =>
    nameAt(a + 8).localeCompare(nameAt(b + 8), 'en', { numeric: true }),
  );
  if (oldest === undefined) return;
  for (const version of versions.filter((each) => TOO_NEW.includes(nameAt(each + 8)))) {
    elf.copy(elf, version, oldest, oldest + 4); // vna_hash
    elf.copy(elf, version + 8, oldest + 8, oldest + 12); // vna_name
  }
}
