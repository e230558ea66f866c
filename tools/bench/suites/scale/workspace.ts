import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { runChecked, writeFiles } from '@ea/core/toolchain';

export interface Workspace {
  readonly nxVersion: string;
  /** Replaces the projects with this many, each with one kernel file, and returns those files. */
  readonly fill: (projects: number) => string[];
  /** Removes the outputs, and all that Nx has cached. */
  readonly cool: () => void;
  /** The nanoseconds that an Nx command takes. */
  readonly time: (...args: string[]) => Promise<number>;
  /** The Python binding of each project. */
  readonly bindings: () => string[];
}

/** A workspace in `root` with all our packages, built and installed as a user has them. */
export async function install(repository: string, root: string): Promise<Workspace> {
  await runChecked('pack the packages', 'npm', ['run', 'tarballs'], { cwd: repository });
  const folder = join(repository, 'dist', 'packages');
  const tarballs = readdirSync(folder);
  const plugins = tarballs.map((file) => file.replace(/^ea-(.+)\.tgz$/, '@ea/$1/plugin'));
  const { version: nxVersion } = JSON.parse(
    readFileSync(join(repository, 'node_modules', 'nx', 'package.json'), 'utf8'),
  ) as { version: string };
  writeFiles(root, [
    { path: 'package.json', content: '{ "private": true }' },
    { path: 'nx.json', content: JSON.stringify({ analytics: false, plugins }) },
    { path: '.gitignore', content: 'node_modules/\n.nx/\ndist/\n' },
  ]);
  const packages = [
    ...['nx', '@nx/devkit'].map((name) => `${name}@${nxVersion}`),
    ...tarballs.map((file) => join(folder, file)),
  ];
  await runChecked('install them', 'npm', ['install', '--no-audit', ...packages], { cwd: root });

  const env = {
    NX_DAEMON: 'false',
    NX_CACHE_DIRECTORY: join(root, '.nx', 'cache'),
    NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx', 'workspace-data'),
  };
  const remove = (path: string): void => rmSync(join(root, path), { recursive: true, force: true });
  const projects = (): string[] => readdirSync(join(root, 'libs')).sort();
  return {
    nxVersion,
    fill: (count) => {
      remove('libs');
      const files = Array.from({ length: count }, (_, index) => ({
        path: `libs/p${index}/k.ea`,
        content: kernel(index),
      }));
      writeFiles(root, files);
      return files.map(({ path }) => path);
    },
    cool: () => ['.nx', ...projects().map((name) => `libs/${name}/dist`)].forEach(remove),
    time: async (...args) => {
      const start = process.hrtime.bigint();
      await runChecked('run Nx', join(root, 'node_modules/.bin/nx'), args, { cwd: root, env });
      return Number(process.hrtime.bigint() - start);
    },
    bindings: () =>
      projects().map((name) => readFileSync(join(root, 'libs', name, 'dist/python/k.py'), 'utf8')),
  };
}

function kernel(index: number): string {
  return `export func sum_${index}(data: *f32, n: i32) -> f32 {
    let mut total: f32 = 0.0
    for i in 0..n { total = total + data[i] }
    return total
}
`;
}
