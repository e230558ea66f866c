// A DLL from C. It is linked with no runtime, since zig would take minutes to build mingw's.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratch } from '../system/files';
import { runChecked } from '../system/run';
import { compileC, findZig, ZIG_OPTIONS } from './zig';

export interface DllOptions {
  readonly cwd: string;
  /** The name of the DLL itself. */
  readonly file: string;
  /** The DLL that has a symbol. One that none has fails the link, but for the plainest of C's. */
  readonly providerOf: (symbol: string) => string | undefined;
}

const OF_C = /^(mem(cmp|cpy|move|set)|str(chr|cmp|len|ncmp)|atoi|calloc|free|malloc|realloc)$/;

/** What clang calls for a large frame. Windows has the same under MSVC's name. */
const PROBE = { called: '___chkstk_ms', exported: '__chkstk' };

/** Compiles one source for Windows, and gives the DLL. No constructor of it will run. */
export function compileDll(
  purpose: string,
  args: readonly string[],
  { cwd, file, providerOf }: DllOptions,
): Promise<Buffer> {
  return inScratch(async (scratch) => {
    const object = join(scratch, 'code.obj');
    const flags = ['-c', '-g0', '-fno-stack-protector', '-fno-sanitize=undefined', '-o', object];
    await compileC(purpose, [...args, ...flags], { cwd, platform: 'windows-x64' });
    const zig = await findZig();
    const runZig = (...words: string[]): Promise<string> =>
      runChecked(purpose, zig, words, { ...ZIG_OPTIONS, cwd: scratch });

    const imports = new Map([['ntdll.dll', [PROBE.exported]]]);
    for (const symbol of undefinedIn(readFileSync(object))) {
      const provider = OF_C.test(symbol) ? 'ucrtbase.dll' : providerOf(symbol);
      if (provider) imports.set(provider, [...(imports.get(provider) ?? []), symbol]);
    }
    for (const [dll, names] of imports) {
      writeFileSync(join(scratch, `${dll}.def`), ['EXPORTS', ...names].join('\n'));
      await runZig(
        'dlltool',
        '-m',
        'i386:x86-64',
        '-D',
        dll,
        '-d',
        `${dll}.def`,
        '-l',
        `${dll}.lib`,
      );
    }
    await runZig(
      ...['lld-link', '-dll', '-noentry', '-nodefaultlib', '-lldignoreenv', '-noimplib', '-Brepro'],
      ...[`-alternatename:${PROBE.called}=${PROBE.exported}`, `-out:${file}`, 'code.obj'],
      ...Array.from(imports.keys(), (dll) => `${dll}.lib`),
    );
    return readFileSync(join(scratch, file));
  });
}

/** The names that a COFF object needs, whether it calls them or takes them from its import table. */
function undefinedIn(object: Buffer): Set<string> {
  const [RECORD, EXTERNAL] = [18, 2];
  const table = object.readUInt32LE(8);
  const strings = table + RECORD * object.readUInt32LE(12);
  const names = new Set<string>();
  for (let at = table; at < strings; at += RECORD * (1 + object.readUInt8(at + 17))) {
    if (object.readInt16LE(at + 12) !== 0 || object.readUInt8(at + 16) !== EXTERNAL) continue;
    const isLong = object.readUInt32LE(at) === 0;
    const start = isLong ? strings + object.readUInt32LE(at + 4) : at;
    const end = Math.min(object.indexOf(0, start), isLong ? Infinity : at + 8);
    names.add(object.toString('latin1', start, end).replace(/^__imp_/, ''));
  }
  return names;
}
