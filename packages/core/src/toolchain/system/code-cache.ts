// Compiling our JavaScript is a third of a short command, so V8's bytecode is kept between runs. Node's own
// cache needs Node 22, and leaves out the functions that are compiled when first called.
import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire, wrap } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { CODE } from '../../root';
import { cacheFolder } from './cache-folder';

/** Our build opens each file with this. A third party's file may need all of Node's own loader. */
const MARK = '// Built for @ea';
/** The installations whose code is kept. */
const KEPT = 8;
const CHECKSUM_BYTES = 4;

/** By file: which version of it, and its bytecode. */
type Entries = Map<string, { readonly stamp: string; readonly code: Buffer }>;

/** Applies to the files that `require` loads from now on. A cache that is unusable is done without. */
export function useCodeCache(require: NodeJS.Require): void {
  const name = `${process.version}-${process.arch}-${statSync(CODE).ino}`;
  const path = join(cacheFolder(), 'bytecode', name);
  const entries = read(path);
  const loaded: { file: string; stamp: string; script: Script; isNew: boolean }[] = [];

  // eslint-disable-next-line @typescript-eslint/no-deprecated -- its successor needs Node 22
  const { extensions } = require;
  const plain = extensions['.js'];
  extensions['.js'] = (module, file): unknown => {
    // Taken first, so that a file that changes as it is read does not pass for the new one.
    const stamp = stampOf(file);
    const source = readFileSync(file, 'utf8');
    if (!source.startsWith(MARK)) return plain(module, file);
    const entry = entries.get(file);
    const cachedData = entry?.stamp === stamp ? entry.code : undefined;
    const script = new Script(wrap(source), { filename: file, cachedData });
    loaded.push({ file, stamp, script, isNew: script.cachedDataRejected !== false });
    const run = script.runInThisContext() as (...args: unknown[]) => unknown;
    return run(module.exports, createRequire(file), module, file, dirname(file));
  };

  process.once('exit', (code) => {
    // A command that failed has called too little to be worth keeping.
    if (code !== 0 || !loaded.some(({ isNew }) => isNew)) return;
    for (const { file, stamp, script } of loaded) {
      entries.set(file, { stamp, code: script.createCachedData() });
    }
    write(path, entries);
  });
}

function stampOf(file: string): string {
  const { ino, size, ctimeMs } = statSync(file);
  return `${ino} ${size} ${ctimeMs}`;
}

/**
 * The file is a checksum, a line of JSON that lists the entries and their lengths, and the code of
 * each. V8 trusts what it is given, and damaged code crashes it or runs as something else.
 */
function read(path: string): Entries {
  const entries: Entries = new Map();
  try {
    const whole = readFileSync(path);
    const bytes = whole.subarray(CHECKSUM_BYTES);
    if (whole.readUInt32LE() !== crc32(bytes)) return entries;
    let at = bytes.indexOf('\n') + 1;
    const index = JSON.parse(bytes.toString('utf8', 0, at)) as [string, string, number][];
    for (const [file, stamp, length] of index) {
      entries.set(file, { stamp, code: bytes.subarray(at, (at += length)) });
    }
  } catch {
    entries.clear();
  }
  return entries;
}

function write(path: string, entries: Entries): void {
  const folder = dirname(path);
  const staging = `${path}.${process.pid}-${process.hrtime.bigint()}`;
  const index = [...entries].map(([file, { stamp, code }]) => [file, stamp, code.length]);
  const codes = [...entries.values()].map(({ code }) => code);
  try {
    mkdirSync(folder, { recursive: true });
    const bytes = Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...codes]);
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32LE(crc32(bytes));
    writeFileSync(staging, Buffer.concat([checksum, bytes]));
    renameSync(staging, path);
    const all = readdirSync(folder).map((each) => join(folder, each));
    all.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
    for (const each of all.slice(KEPT)) rmSync(each);
  } catch {
    // The next run is as slow as this one, and no more.
  }
}
