// The sources are looked at, again and again. Unlike a subscription to events, that survives editors
// that replace a file, folders that come and go, and the shared folders of containers.
import { existsSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { formatDiagnostic, isEaError } from '../model/diagnostic';
import { includedBy } from '../toolchain/includes';
import { shown } from '../toolchain/system/files';
import { stampOf } from '../toolchain/system/stamp';
import type { Builder } from './builder';
import { modulesAmong, searchSources } from './sources';

/** Milliseconds between two looks, and for which a change must rest: a save may take several steps. */
const [INTERVAL, REST] = [100, 30];

interface Look {
  /** By source, something that changes whenever it does, or a file that it includes. */
  readonly stamps: ReadonlyMap<string, string>;
  /** What is wrong with the arguments. */
  readonly faults: readonly string[];
}

/** Builds, and builds again after each change, until the process is ended. */
export async function watch(paths: readonly string[], builder: Builder): Promise<never> {
  let last: Look | undefined;
  // A fault of no one file, such as two of one name or a missing tool, leaves these for the next change.
  const pending = new Set<string>();
  for (;;) {
    const start = performance.now();
    const now = look(paths);
    if (isDeepStrictEqual(now, last)) {
      // A large tree may have no more than a twentieth of a core.
      await setTimeout(Math.max(INTERVAL, 20 * (performance.now() - start)));
      continue;
    }
    await setTimeout(REST);
    if (!isDeepStrictEqual(now, look(paths))) continue;

    for (const fault of now.faults) if (!last?.faults.includes(fault)) console.error(fault);
    for (const source of last?.stamps.keys() ?? []) {
      if (now.stamps.has(source)) continue;
      const change = existsSync(source) ? 'has no export now' : 'is gone';
      console.error(`note: ${shown(source)} ${change}; what was built from it stays`);
    }
    const sources = [...now.stamps.keys()];
    for (const each of sources)
      if (last?.stamps.get(each) !== now.stamps.get(each)) pending.add(each);
    last = now;
    try {
      await builder.update(
        sources,
        sources.filter((each) => pending.has(each)),
      );
      pending.clear();
    } catch (error) {
      console.error(isEaError(error) ? error.message : error);
      if (!isEaError(error) || error.diagnostics.every(({ file }) => file)) pending.clear();
    }
    console.log('Watching for changes');
  }
}

function look(paths: readonly string[]): Look {
  const { sources, faults } = searchSources(paths, 'built');
  const stampsOf = (source: string): string =>
    [source, ...includedBy(source)].map((each) => stampOf(each).text).join();
  const stamps = new Map(modulesAmong(sources, paths).map((each) => [each, stampsOf(each)]));
  return { stamps, faults: faults.map(formatDiagnostic) };
}
