import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '@ea/core/toolchain';
import { installPackages, timeNx } from '../../installed';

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

export async function install(root: string): Promise<Workspace> {
  const nxVersion = await installPackages(root);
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
    time: async (...args) => (await timeNx(root, args)).nanoseconds,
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
