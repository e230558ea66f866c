import { failure, quote } from '../model/diagnostic';
import type { GeneratedFile } from './language';

/**
 * The files of one output folder, in a fixed order. Languages that build on each other may print
 * the same file twice, but two different texts for one path, or a path that leaves the folder,
 * are refused.
 */
export function collectFiles(files: readonly GeneratedFile[]): GeneratedFile[] {
  const byPath = new Map<string, GeneratedFile>();
  for (const file of files) {
    if (file.path.split('/').some((part) => /^\.{0,2}$|[\\\0]/.test(part))) {
      throw failure(`${quote(file.path)} is not a path inside the output folder`);
    }
    if ((byPath.get(file.path) ?? file).text !== file.text) {
      throw failure(`two different files would be written to ${quote(file.path)}`, {
        hint: 'rename one of the modules',
      });
    }
    byPath.set(file.path, file);
  }
  return [...byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
}
