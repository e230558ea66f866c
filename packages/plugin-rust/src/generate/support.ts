import { separated, type Code } from '@ea/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printFaultFunction } from './faults';
import { block } from './syntax';

/** The private module that holds the loader, and the other functions that are wanted. */
export function printSupport(name: string, wanted: ReadonlySet<string>): Code {
  const helpers = readSupport('slices.rs')
    .split(/(?<=^\})\n\n/m)
    .filter((text) => wanted.has(/\bfn (\w+)/.exec(text)?.[1] ?? ''));
  const pieces = [readSupport('library.rs'), ...helpers].map((text) => text.split('\n'));
  const faults = wanted.has('raise_fault') && printFaultFunction();
  return block(`mod ${name}`, separated([...pieces, faults]));
}

/** A support file, less the comment on the file itself. */
function readSupport(file: string): string {
  return readFileSync(join(__dirname, '../../support', file), 'utf8')
    .replaceAll('\r\n', '\n')
    .replace(/^\/\/!.*\n/gm, '')
    .trim();
}
