import { existsSync } from 'node:fs';
import { COMPILER_SECTION, CPU_SECTION, GUARDS_SECTION } from '../../model/linking';
import { failure } from '../../model/diagnostic';
import type { GuardMode } from '../../model/module';
import { PLATFORMS, type Architecture } from '../../model/platform';
import { chain, readSections, SECTION, stringAt, type Section } from './elf';
import { readBytes, shown } from '../system/files';

/** A shared library, and what it asks of a machine. It is read, never loaded. */
export interface Binary {
  readonly content: Buffer;
  readonly architecture: Architecture;
  /** Undefined unless our linker step made it. A single CPU is followed by flags such as `avx512`. */
  readonly cpus: readonly string[] | undefined;
  /** The libraries that it needs, and the versions of their symbols, such as `GLIBC_2.14`. */
  readonly needed: readonly string[];
  readonly versions: readonly string[];
}

const MAGIC = '\x7fELF\x02\x01';
const DT_NEEDED = 1n;

export function readBinary(path: string): Binary {
  const content = readBytes(path);
  try {
    const architecture = architectureOf(content);
    if (architecture && content.toString('latin1', 0, MAGIC.length) === MAGIC) {
      const sections = readSections(content);
      if (sections.length > 0) return { content, architecture, ...needsOf(content, sections) };
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw failure('this is not a whole ELF library for x86-64 or AArch64', { file: shown(path) });
}

/** Undefined if there is no such library, or it does not say. */
export function compilerOf(path: string): string | undefined {
  return originOf(path).compiler;
}

/** What a library was built for, and by which version. Nothing, if it is missing or damaged. */
export function originOf(path: string): {
  architecture?: Architecture;
  compiler?: string;
  guards?: GuardMode;
} {
  if (!existsSync(path)) return {};
  const content = readBytes(path);
  try {
    const sections = readSections(content);
    const record = sections.find(({ name }) => name === COMPILER_SECTION);
    const guards = sections.some(({ name }) => name === GUARDS_SECTION) ? 'all' : undefined;
    const architecture = architectureOf(content);
    return { architecture, compiler: record && stringAt(content, record.offset), guards };
  } catch (error) {
    if (error instanceof RangeError) return {};
    throw error;
  }
}

function architectureOf(elf: Buffer): Architecture | undefined {
  return PLATFORMS.find(({ machine }) => machine === elf.readUInt16LE(0x12))?.architecture;
}

function needsOf(
  elf: Buffer,
  sections: readonly Section[],
): Pick<Binary, 'cpus' | 'needed' | 'versions'> {
  const ofType = (wanted: number): Section[] => sections.filter(({ type }) => type === wanted);
  const record = sections.find(({ name }) => name === CPU_SECTION);
  return {
    cpus: record && stringAt(elf, record.offset).split(','),
    needed: ofType(SECTION.dynamic).flatMap(({ offset, size, nameAt }) =>
      Array.from({ length: Math.min(size, elf.length) / 16 }, (_, index) => offset + 16 * index)
        .filter((entry) => elf.readBigUInt64LE(entry) === DT_NEEDED)
        .map((entry) => nameAt(entry + 8)),
    ),
    versions: ofType(SECTION.versionNeeds).flatMap(({ offset, nameAt }) =>
      chain(elf, offset)
        .flatMap((need) => chain(elf, need + elf.readUInt32LE(need + 8)))
        .map((version) => nameAt(version + 8)),
    ),
  };
}
