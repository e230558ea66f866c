import { formatDiagnostic } from '../model/diagnostic';
import type { Module } from '../model/module';
import { review } from '../plan/review';
import { readSource, type SourceReading } from './read-source';

export function read(text: string): SourceReading {
  return readSource({ name: 'k.ea', text }, { architecture: 'x86_64' });
}

/** The module of a source that must be free of errors. No body is analysed. */
export function moduleOf(text: string): Module {
  const reading = read(text);
  review(reading, []);
  return reading.module;
}

/** Each diagnostic of a source, as the user sees it. */
export function complaints(text: string): string[] {
  return read(text).diagnostics.map(formatDiagnostic);
}
