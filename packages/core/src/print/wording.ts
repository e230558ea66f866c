// Sentences that every language prints, so that they all say the same.
import { metadataFileName } from '../model/names';
import { GENERATED_MARK } from './language';

/** The comment that opens a generated file. Give no module for a file that several share. */
export function generatedNotice(plugin: string, module?: string): string {
  const origin = module === undefined ? '' : ` from ${metadataFileName(module)}`;
  return `${GENERATED_MARK}${plugin}${origin}. Do not edit.`;
}

/** Stands in for the documentation of a module that has none. */
export function moduleSummary(module: string): string {
  return `Bindings for the Eä kernels of \`${module}\`.`;
}

/** How a message names a parameter of a wrapper. */
export function parameterSubject(wrapper: string, param: string): string {
  return `${wrapper}: \`${param}\``;
}
