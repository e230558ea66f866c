// How pytest is started, for kernel projects and consumers alike.
import { searchFirst } from '@ea/core/nx';

export const PYTEST_ARGS: readonly string[] = ['-m', 'pytest', '-p', 'no:cacheprovider'];

/** Variables with which Python imports from `folders` first. */
export function importingFrom(...folders: string[]): Record<string, string> {
  return {
    PYTHONPATH: searchFirst('PYTHONPATH', ...folders),
    // Bytecode would land in the output of the `bind-` target.
    PYTHONDONTWRITEBYTECODE: '1',
  };
}
