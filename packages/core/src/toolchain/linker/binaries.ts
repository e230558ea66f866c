import { existsSync } from 'node:fs';
import { failure } from '../../model/diagnostic';
import { COMPILER_SECTION, CPU_SECTION, GUARDS_SECTION, sectionName } from '../../model/linking';
import type { GuardMode } from '../../model/module';
import type { Architecture, Platform } from '../../model/platform';
import { readBytes, shown } from '../system/files';
import { readHeaders, textAt, type Headers } from './headers';

/** A shared library, and what it asks of a machine. It is read, never loaded. */
export interface Binary {
  readonly content: Buffer;
  readonly architecture: Architecture;
  /** Its platform's name. With none, it is for Linux with glibc. */
  readonly platform?: string;
  /** Undefined unless our linker step made it. A single CPU is followed by flags such as `avx512`. */
  readonly cpus: readonly string[] | undefined;
  /** The libraries that it needs, and the versions: `GLIBC_2.14` of a symbol, or `macOS_11.0`. */
  readonly needed: readonly string[];
  readonly versions: readonly string[];
}

export function readBinary(path: string): Binary {
  const content = readBytes(path);
  const headers = headersOf(content);
  if (!headers?.platform || headers.sections.length === 0) {
    throw failure('this is not a whole library for x86-64 or AArch64', { file: shown(path) });
  }
  const { platform, needed, versions } = headers;
  const cpus = recordIn(content, headers, CPU_SECTION)?.split(',');
  const { architecture, name } = platform;
  return { content, architecture, platform: name, cpus, needed, versions };
}

/** Undefined if there is no such library, or it does not say. */
export function compilerOf(path: string): string | undefined {
  return originOf(path).compiler;
}

/** What a library was built for, and by which version. Nothing, if it is missing or damaged. */
export function originOf(path: string): {
  platform?: Platform;
  compiler?: string;
  guards?: GuardMode;
} {
  if (!existsSync(path)) return {};
  const content = readBytes(path);
  const headers = headersOf(content);
  if (!headers) return {};
  return {
    platform: headers.platform,
    compiler: recordIn(content, headers, COMPILER_SECTION),
    guards: recordIn(content, headers, GUARDS_SECTION) === undefined ? undefined : 'all',
  };
}

function headersOf(content: Buffer): Headers | undefined {
  try {
    return readHeaders(content);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function recordIn(
  content: Buffer,
  { sections, platform }: Headers,
  section: string,
): string | undefined {
  const record = sections.find(({ name }) => name === sectionName(section, platform?.format));
  return record && textAt(content, record.offset, record.size);
}
