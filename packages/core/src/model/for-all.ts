import { EaError, type Diagnostic } from './diagnostic';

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
