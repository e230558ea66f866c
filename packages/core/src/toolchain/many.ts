// Working on several modules at once. It reads none, so a task can load it without the readers.
import { EaError, failure, quote, type Diagnostic } from '../model/diagnostic';
import { moduleName } from '../model/names';
import { shown } from './system/files';

/** Refuses two files that would give one module, since one's outputs would replace the other's. */
export function checkModuleNames(paths: readonly string[]): void {
  const owners = new Map<string, string>();
  for (const path of paths) {
    const name = moduleName(path);
    const owner = owners.get(name);
    if (owner !== undefined) {
      const message = `\`${shown(owner)}\` and \`${shown(path)}\` both give the module ${quote(name)}`;
      throw failure(message, { hint: 'rename one of them' });
    }
    owners.set(name, path);
  }
}

/** Does `work` for every item even if some fail, so that all their faults are reported at once. */
export async function forAll<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const faults = new Map<string, readonly Diagnostic[]>();
  for (const item of items) {
    try {
      results.push(await work(item));
    } catch (error) {
      if (!(error instanceof EaError)) throw error;
      // A fault that names no file, such as a failed download, would only be met again.
      faults.set(error.message, error.diagnostics);
      if (error.diagnostics.every(({ file }) => file === undefined)) break;
    }
  }
  if (faults.size > 0) throw new EaError([...faults.values()].flat());
  return results;
}
