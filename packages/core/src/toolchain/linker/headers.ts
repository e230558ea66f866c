// What the headers of a library say, in each format. Each reader throws a RangeError at a short file.
import { PLATFORMS, type Architecture, type Platform } from '../../model/platform';
import { chain, readSections, SECTION, type Section } from './elf';

export interface Headers {
  readonly platform: Platform | undefined;
  readonly sections: readonly Pick<Section, 'name' | 'offset' | 'size'>[];
  readonly needed: readonly string[];
  readonly versions: readonly string[];
}

/** Undefined if it is of no known format. */
export function readHeaders(content: Buffer): Headers | undefined {
  const starts = (magic: string): boolean => content.toString('latin1', 0, magic.length) === magic;
  if (starts('\x7fELF\x02\x01')) return ofElf(content);
  if (starts('\0asm')) return ofWasm(content);
  if (starts('MZ')) return ofDll(content);
  return starts('\xcf\xfa\xed\xfe') ? ofMachO(content) : undefined;
}

function platformWith(libc: Platform['libc'], architecture?: Architecture): Platform | undefined {
  return PLATFORMS.find((each) => each.libc === libc && each.architecture === architecture);
}

function ofElf(elf: Buffer): Headers {
  const DT_NEEDED = 1n;
  const machines: Partial<Record<number, Architecture>> = { 62: 'x86_64', 183: 'aarch64' };
  const sections = readSections(elf);
  const ofType = (wanted: number): Section[] => sections.filter(({ type }) => type === wanted);
  const needed = ofType(SECTION.dynamic).flatMap(({ offset, size, nameAt }) =>
    places(offset, Math.min(size, elf.length) / 16, 16)
      .filter((entry) => elf.readBigUInt64LE(entry) === DT_NEEDED)
      .map((entry) => nameAt(entry + 8)),
  );
  const versions = ofType(SECTION.versionNeeds).flatMap(({ offset, nameAt }) =>
    chain(elf, offset)
      .flatMap((need) => chain(elf, need + elf.readUInt32LE(need + 8)))
      .map((version) => nameAt(version + 8)),
  );
  const libc = needed.some((name) => /^libc\.(so$|musl-)/.test(name)) ? 'musl' : 'glibc';
  const platform = platformWith(libc, machines[elf.readUInt16LE(0x12)]);
  return { platform, sections, needed, versions };
}

function ofDll(dll: Buffer): Headers {
  const header = dll.readUInt32LE(0x3c);
  const table = header + 24 + dll.readUInt16LE(header + 20);
  const sections = places(table, dll.readUInt16LE(header + 6), 40).map((at) => ({
    name: textAt(dll, at, 8),
    address: dll.readUInt32LE(at + 12),
    size: dll.readUInt32LE(at + 16),
    offset: dll.readUInt32LE(at + 20),
  }));
  if (sections.some(({ offset, size }) => offset + size > dll.length)) throw new RangeError();
  const offsetOf = (address: number): number => {
    const section = sections.findLast((each) => each.address <= address);
    return section ? section.offset + address - section.address : dll.length;
  };
  const imports = dll.readUInt32LE(header + 144);
  const needed: string[] = [];
  for (let at = offsetOf(imports) + 12; imports && dll.readUInt32LE(at); at += 20) {
    needed.push(textAt(dll, offsetOf(dll.readUInt32LE(at)), 260));
  }
  const architecture = dll.readUInt16LE(header + 4) === 0x8664 ? 'x86_64' : undefined;
  return { platform: platformWith('ucrt', architecture), sections, needed, versions: [] };
}

function ofMachO(file: Buffer): Headers {
  const [LOAD_DYLIB, SEGMENT, BUILD_VERSION] = [0xc, 0x19, 0x32];
  const machines: Partial<Record<number, Architecture>> = { 7: 'x86_64', 12: 'aarch64' };
  const commands: number[] = [];
  for (let at = 32; commands.length < file.readUInt16LE(16); at += file.readUInt32LE(at + 4)) {
    commands.push(at);
  }
  const ofKind = (kind: number): number[] =>
    commands.filter((at) => file.readUInt32LE(at) === kind);
  const endOf = (at: number): bigint =>
    file.readBigUInt64LE(at + 40) + file.readBigUInt64LE(at + 48);
  if (ofKind(SEGMENT).some((at) => endOf(at) > file.length)) throw new RangeError();
  return {
    platform: platformWith('libSystem', machines[file.readUInt16LE(4)]),
    sections: ofKind(SEGMENT)
      .flatMap((at) => places(at + 72, file.readUInt16LE(at + 64), 80))
      .map((at) => ({
        name: textAt(file, at, 16),
        size: file.readUInt32LE(at + 40),
        offset: file.readUInt32LE(at + 48),
      })),
    needed: ofKind(LOAD_DYLIB).map((at) => textAt(file, at + file.readUInt32LE(at + 8), 1024)),
    versions: ofKind(BUILD_VERSION).map(
      (at) => `macOS_${file.readUInt16LE(at + 14)}.${file.readUInt8(at + 13)}`,
    ),
  };
}

function ofWasm(wasm: Buffer): Headers {
  let at = 8;
  const integer = (): number => {
    const byte = wasm.readUInt8(at++);
    return byte < 128 ? byte : byte - 128 + 128 * integer();
  };
  const sections: Headers['sections'][number][] = [];
  while (at < wasm.length) {
    const isCustom = integer() === 0;
    const end = integer() + at;
    if (!(end <= wasm.length)) throw new RangeError();
    const offset = isCustom ? integer() + at : at;
    sections.push({ name: wasm.toString('latin1', at, offset), offset, size: end - offset });
    at = end;
  }
  return { platform: platformWith('none', 'x86_64'), sections, needed: [], versions: [] };
}

/** Where each entry of a table starts. */
function places(start: number, count: number, size: number): number[] {
  return Array.from({ length: count }, (_, index) => start + size * index);
}

/** Text that ends with a null, or with its room. */
export function textAt(file: Buffer, start: number, room: number): string {
  return file.toString('latin1', start, start + room).replace(/\0.*/s, '');
}
