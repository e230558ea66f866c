import { separated, type Code, type Link } from '@ea/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../root';
import { printFaultFunction } from './faults';
import { block } from './syntax';

/** The private module that holds the loader, and the other functions that are wanted. */
export function printSupport(name: string, wanted: ReadonlySet<string>, link?: Link): Code {
  const helpers = readSupport('slices.rs')
    .split(/(?<=^\})\n\n/m)
    .filter((text) => wanted.has(/\bfn (\w+)/.exec(text)?.[1] ?? ''));
  const files = [
    'error.rs',
    'call_error.rs',
    ...(link === 'static' ? [] : ['library.rs', 'systems.rs']),
  ];
  const pieces = [...files.map(readSupport), ...helpers].map((text) => text.split('\n'));
  const faults = wanted.has('fault') && printFaultFunction();
  return block(`mod ${name}`, separated([...pieces, faults]));
}

/** A support file, less what is only there for it to stand alone. */
export function readSupport(file: string): string {
  return readFileSync(join(ROOT, 'support', file), 'utf8')
    .replaceAll('\r\n', '\n')
    .replace(/^(\/\/!|use crate::).*\n|pub\(crate\) /gm, '')
    .trim();
}
