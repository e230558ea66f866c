import { at, entriesOf, readToml, type ConsumerSpec } from '@ea/core/inference';

/** The settings under `[tool]` that say where code is: pytest's, uv's, Poetry's, type checkers'. */
const PATH_KEY = /^(path|pythonpath|find-links|mypy_path|extraPaths|extra-paths)$/;

/** A requirement such as `k @ {root:uri}/../k`, as Hatch, PDM and pip each spell it. */
const LOCAL = /(?:\{root:uri\}\/|file:\/\/\/\$\{PROJECT_ROOT\}\/|file:(?:\/\/)?)([^\s;#]+)/;

/** A project uses what its settings and its requirements name by path. */
export const consumers: ConsumerSpec = {
  manifest: 'pyproject.toml',
  mentions: ({ text }) => {
    const toml = readToml(text);
    const required = ['project', 'dependency-groups', 'tool']
      .flatMap((key) => stringsIn(at(toml, key)))
      .flatMap((each) => LOCAL.exec(each)?.[1] ?? [])
      .map(unescaped);
    return [...settingsIn(at(toml, 'tool')), ...required].map((path) => ({ kind: 'path', path }));
  },
};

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
