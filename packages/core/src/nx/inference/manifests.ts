import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { decodeText } from '../../model/decode';
import { isGenerated } from '../../print/wording';
import { stageOf, type Use } from '../layout';
import type { KernelProject } from './projects';

/** Something that a manifest mentions. A path starts at the manifest's folder. */
export type Mention =
  | { readonly kind: 'path'; readonly path: string }
  | { readonly kind: 'module'; readonly name: string };

export interface Manifest {
  readonly text: string;
  /** The manifests in the folders above, the nearest first, each with the path to its folder. */
  readonly above: () => { readonly path: string; readonly text: string }[];
  /** The same for every manifest of the workspace, in no order. */
  readonly all?: () => { readonly path: string; readonly text: string }[];
}

/** How the projects that use a language's bindings say so. */
export interface ConsumerSpec {
  /** The file's name, such as `Cargo.toml`. */
  readonly manifest: string;
  /** It may mention anything: core keeps what leads to a kernel project. It must not throw. */
  readonly mentions: (manifest: Manifest) => readonly Mention[];
  /**
   * Its projects are npm's. Their scripts then wait for the bindings. And since Nx's own plugins wait
   * for `^build`, a kernel project that is used gets a `build` that stands for its bindings.
   */
  readonly isNpm?: boolean;
  /** The targets in a consumer's folder that other `plugins` of nx.json infer, and that must wait too. */
  readonly inferredTargets?: (folder: string, plugins: readonly unknown[]) => readonly string[];
}

/** What a manifest leads to, by itself or through others. Paths are from the workspace root. */
export interface Reach {
  readonly uses: readonly Use[];
  /** The other files and folders that it names. */
  readonly paths: readonly string[];
  /** The modules that it names, and that several projects have. */
  readonly ambiguous: readonly string[];
  /** The folders of bindings, and the modules, that it names and that no project has. */
  readonly missing: readonly string[];
  readonly unknown: readonly string[];
}

/** The reach of the manifest in each of `folders`. Each file is read once. */
export function followManifests(
  folders: readonly string[],
  spec: ConsumerSpec,
  languages: readonly [own: string, ...others: string[]],
  kernels: readonly KernelProject[],
  workspaceRoot: string,
): Map<string, Reach> {
  const mentions = readMentions(folders, spec, workspaceRoot);
  const byRoot = new Map(kernels.map((project) => [project.root, project]));
  const byModule = new Map<string, KernelProject[]>();
  for (const project of kernels) {
    for (const { name } of project.modules) {
      byModule.set(name, [...(byModule.get(name) ?? []), project]);
    }
  }

  const isOfKernels = (folder: string, output: string): boolean =>
    languages.includes(stageOf(output).language) && !isForeign(join(workspaceRoot, folder));

  const reach = (start: string): Reach => {
    const uses = new Map<string, Use>();
    const use = ({ name, root }: KernelProject, output: string): void => {
      uses.set(`${root}/${output}`, { project: name, root, output });
    };
    const [paths, modules] = [new Set([start]), new Set<string>()];
    const missing = new Set<string>();
    for (const folder of paths) {
      for (const mention of mentions.get(folder) ?? []) {
        if (mention.kind === 'module') {
          modules.add(mention.name);
          continue;
        }
        const path = posix.relative(
          workspaceRoot,
          posix.resolve(workspaceRoot, folder, mention.path),
        );
        const [written = '', root = '.', output] = /^(?:(.+?)\/)??dist\/([^/]+)/.exec(path) ?? [];
        const project = byRoot.get(root);
        if (project && output) use(project, output);
        else if (/^\.\.(\/|$)/.test(path)) continue;
        else if (output && isOfKernels(written, output)) missing.add(written);
        else paths.add(path || '.');
      }
    }

    const named = new Set(Array.from(uses.values(), ({ root }) => root));
    const ambiguous: string[] = [];
    for (const name of modules) {
      const owners = byModule.get(name) ?? [];
      if (owners.some(({ root }) => named.has(root))) continue;
      for (const owner of owners) use(owner, languages[0]);
      if (owners.length > 1) ambiguous.push(name);
    }
    const unknown = [...modules].filter((name) => !byModule.has(name));
    return {
      uses: [...uses.values()],
      paths: [...paths],
      ambiguous,
      missing: [...missing],
      unknown,
    };
  };
  return new Map(folders.map((folder) => [folder, reach(folder)]));
}

/** Whether another tool has written this folder, whose name is only by chance that of bindings. */
function isForeign(folder: string): boolean {
  const names = existsSync(`${folder}/.`)
    ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
    : [];
  const files = names.filter((name) => !name.includes('__pycache__')).slice(0, 100);
  return (
    files.length > 0 &&
    !files.some(
      (name) => /\.(whl|crate|tgz)$/.test(name) || isGenerated(readText(join(folder, name))),
    )
  );
}

function readMentions(
  folders: readonly string[],
  spec: ConsumerSpec,
  workspaceRoot: string,
): Map<string, readonly Mention[]> {
  const texts = new Map(
    folders.map((folder) => [folder, readText(join(workspaceRoot, folder, spec.manifest))]),
  );
  const above = (folder: string, path: string): ReturnType<Manifest['above']> => {
    if (folder === '.') return [];
    const parent = posix.dirname(folder);
    const text = texts.get(parent);
    return [...(text === undefined ? [] : [{ path, text }]), ...above(parent, `${path}/..`)];
  };
  const all = (from: string): ReturnType<Manifest['above']> =>
    Array.from(texts, ([folder, text]) => ({
      path: posix.relative(`/${from}`, `/${folder}`),
      text,
    }));
  return new Map(
    Array.from(texts, ([folder, text]) => [
      folder,
      spec.mentions({ text, above: () => above(folder, '..'), all: () => all(folder) }),
    ]),
  );
}

/** The graph must build whatever the file's state; the language's own tool reports that. */
function readText(path: string): string {
  try {
    return decodeText(readFileSync(path));
  } catch {
    return '';
  }
}
