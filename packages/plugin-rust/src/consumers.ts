import { posix } from 'node:path';
import {
  at,
  entriesOf,
  pathsInFaulty,
  readToml,
  textAt,
  type ConsumerSpec,
  type Manifest,
} from '@ea/core/inference';

const DEPENDENCIES = /^((dev|build)[-_])?dependencies$/;

/** A package uses what it depends on by path, itself or through its Cargo workspace. */
export const consumers: ConsumerSpec = {
  manifest: 'Cargo.toml',
  mentions: (manifest) => pathsIn(manifest).map((path) => ({ kind: 'path', path })),
};

function pathsIn({ text, above }: Manifest): string[] {
  const toml = readToml(text);
  if (toml === undefined) return pathsInFaulty(text);
  const dependencies = [toml, ...entriesOf(at(toml, 'target')).map(([, table]) => table)]
    .flatMap(entriesOf)
    .flatMap(([key, table]) => (DEPENDENCIES.test(key) ? entriesOf(table) : []));
  const targets = ['lib', 'bin', 'test', 'example', 'bench'].flatMap((key) => at(toml, key) ?? []);
  const own = [...dependencies.map(([, each]) => each), ...targets].flatMap(
    (each) => textAt(each, 'path') ?? [],
  );
  // The others come from a registry, unless the workspace says otherwise.
  const rest = dependencies.filter(([, each]) => textAt(each, 'path') === undefined);
  if (rest.length === 0) return own;

  const root = [{ path: '.', text }, ...above()]
    .map(({ path, text }) => ({ path, toml: readToml(text) }))
    .find((each) => at(each.toml, 'workspace')) ?? { path: '.', toml };
  const patches = entriesOf(at(root.toml, 'patch')).map(([, table]) => table);
  const inherited = rest
    .flatMap(([name, each]) => [
      at(each, 'workspace') ? at(root.toml, 'workspace', 'dependencies', name) : undefined,
      ...patches.map((table) => at(table, textAt(each, 'package') ?? name)),
    ])
    .flatMap((each) => textAt(each, 'path') ?? [])
    .map((path) => (posix.isAbsolute(path) ? path : posix.join(root.path, path)));
  const shared = root.path === '.' ? [] : ['Cargo.toml', 'Cargo.lock'];
  return [...own, ...inherited, ...shared.map((file) => posix.join(root.path, file))];
}
