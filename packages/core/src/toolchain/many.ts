// Working on several modules at once. It reads none, so a task can load it without the readers.
import { failure, quote } from '../model/diagnostic';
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
