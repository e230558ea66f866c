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

/** The settings under `[tool]` that say where code is: pytest's, uv's, Poetry's, type checkers'. */
const PATH_KEY = /^(path|pythonpath|find-links|mypy_path|extraPaths|extra-paths)$/;

/** A requirement such as `k @ {root:uri}/../k`, as Hatch, PDM and pip each spell it. */
const LOCAL = /(?:\{root:uri\}\/|file:\/\/\/\$\{PROJECT_ROOT\}\/|file:(?:\/\/)?)([^\s;#]+)/;

/** A project uses what its settings and its requirements name by path. */
export const consumers: ConsumerSpec = {
  manifest: 'pyproject.toml',
  mentions: (manifest) => pathsIn(manifest).map((path) => ({ kind: 'path', path })),
};

function pathsIn(manifest: Manifest): string[] {
  const toml = readToml(manifest.text);
  if (toml === undefined) return pathsInFaulty(manifest.text);
  const strings = ['project', 'dependency-groups', 'tool'].flatMap((key) =>
    stringsIn(at(toml, key)),
  );
  const required = strings.flatMap((each) => LOCAL.exec(each)?.[1] ?? []).map(unescaped);
  return [...settingsIn(at(toml, 'tool')), ...required, ...uvSources(toml, manifest)];
}

/** uv finds a requirement by its name: among the workspace's members, or by the `sources` above. */
function uvSources(toml: unknown, { text, above, all }: Manifest): string[] {
  const lists = [
    ['project', 'dependencies'],
    ['project', 'optional-dependencies'],
    ['dependency-groups'],
  ];
  const required = lists.flatMap((keys) => stringsIn(at(toml, ...keys))).map(normalised);
  const sources = [{ path: '.', text }, ...above()]
    .filter((each) => required.length > 0 && each.text.includes('sources'))
    .flatMap(({ path, text }) =>
      entriesOf(at(readToml(text), 'tool', 'uv', 'sources')).map(([name, source]) => ({
        path,
        name: normalised(name),
        source,
      })),
    );
  return sources
    .filter(({ name }) => required.includes(name))
    .flatMap(({ path, name, source }) => {
      const place = textAt(source, 'path');
      if (place !== undefined) return posix.isAbsolute(place) ? place : posix.join(path, place);
      const members = at(source, 'workspace') ? (all?.() ?? []) : [];
      return members
        .filter((each) => normalised(textAt(readToml(each.text), 'project', 'name') ?? '') === name)
        .map((each) => each.path);
    });
}

/** A requirement's name, as Python's tools compare it. */
function normalised(requirement: string): string {
  return requirement
    .replace(/[^\w.-].*/s, '')
    .replace(/[-_.]+/g, '-')
    .toLowerCase();
}

function settingsIn(table: unknown): string[] {
  return entriesOf(table).flatMap(([key, value]) => {
    if (!PATH_KEY.test(key)) return settingsIn(value);
    // In place of a list, these two also take one string with separators.
    if (key === 'pythonpath' && typeof value === 'string') return value.match(/\S+/g) ?? [];
    if (key !== 'mypy_path') return stringsIn(value);
    return stringsIn(value)
      .flatMap((each) => each.split(/\s*[:,]\s*/))
      .map((each) => each.replace('$MYPY_CONFIG_FILE_DIR', '.'));
  });
}

function stringsIn(value: unknown): string[] {
  return typeof value === 'string'
    ? [value]
    : entriesOf(value).flatMap(([, each]) => stringsIn(each));
}

function unescaped(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}
