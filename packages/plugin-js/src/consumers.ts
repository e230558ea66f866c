import { at, entriesOf, type ConsumerSpec } from '@ea/core/inference';
import { inferredTests } from './runners';

const DEPENDENCIES = ['dependencies', 'devDependencies', 'optionalDependencies'];

/** A path, as npm, pnpm and Yarn each spell it. */
const LOCAL = /^(?:(?:file|link|portal):(.+)|(?:workspace:)?(\.\.?\/.*))$/;

/** A package uses what it depends on by path. */
export const consumers: ConsumerSpec = {
  manifest: 'package.json',
  isNpm: true,
  inferredTargets: inferredTests,
  mentions: ({ text }) => localDependencies(text).map(({ path }) => ({ kind: 'path', path })),
};

/** None, if the text is no JSON: the package manager reports that. */
export function localDependencies(text: string): { name: string; path: string }[] {
  let manifest: unknown;
  try {
    manifest = JSON.parse(text);
  } catch {
    return [];
  }
  return DEPENDENCIES.flatMap((key) => entriesOf(at(manifest, key))).flatMap(([name, range]) => {
    const [, linked, plain] = (typeof range === 'string' && LOCAL.exec(range)) || [];
    const path = linked ?? plain;
    return path === undefined ? [] : { name, path };
  });
}
