const SECTION = { dynamicSymbols: 11, versionNeeds: 0x6ffffffe };
const C23_PREFIX = '__isoc23_';
const TOO_NEW = ['GLIBC_2.38', 'GLIBC_2.39'];

interface Section {
  readonly type: number;
  readonly offset: number;
  readonly size: number;
  /** The index of the section that holds its strings. */
  readonly link: number;
}

/**
 * Edits the pinned compiler, a 64-bit little-endian ELF file, so that it starts on glibc 2.36.
 * From later versions it needs only C23 aliases of `strtol` and its kin, and two weak symbols.
 */
export function adaptToOlderGlibc(elf: Buffer): void {
  const sections = readSections(elf);
  for (const section of sections) {
    const nameAt = (field: number): string => {
      const start = (sections[section.link]?.offset ?? 0) + elf.readUInt32LE(field);
      return elf.toString('latin1', start, elf.indexOf(0, start));
    };
    if (section.type === SECTION.dynamicSymbols) dropC23Prefixes(elf, section, nameAt);
    if (section.type === SECTION.versionNeeds) lowerVersions(elf, section, nameAt);
  }
}

function readSections(elf: Buffer): Section[] {
  const table = Number(elf.readBigUInt64LE(0x28));
  return Array.from({ length: elf.readUInt16LE(0x3c) }, (_, index) => {
    const header = table + index * elf.readUInt16LE(0x3a);
    return {
      type: elf.readUInt32LE(header + 4),
      offset: Number(elf.readBigUInt64LE(header + 24)),
      size: Number(elf.readBigUInt64LE(header + 32)),
      link: elf.readUInt32LE(header + 40),
    };
  });
}

/** A name is an offset into a string table, so moving it past the prefix renames the symbol. */
function dropC23Prefixes(elf: Buffer, symbols: Section, nameAt: (field: number) => string): void {
  for (let symbol = symbols.offset; symbol < symbols.offset + symbols.size; symbol += 24) {
    if (!nameAt(symbol).startsWith(C23_PREFIX)) continue;
    elf.writeUInt32LE(elf.readUInt32LE(symbol) + C23_PREFIX.length, symbol);
  }
}

/** Makes each need for a new version of libc a second need for its oldest one. */
function lowerVersions(elf: Buffer, needs: Section, nameAt: (field: number) => string): void {
  const libc = chain(elf, needs.offset).find((need) => nameAt(need + 4) === 'libc.so.6');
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

/** Both Verneed and Vernaux records give the distance to the next one at byte 12. */
function chain(elf: Buffer, first: number): number[] {
  const next = elf.readUInt32LE(first + 12);
  return next === 0 ? [first] : [first, ...chain(elf, first + next)];
}
