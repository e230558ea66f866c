// How `nx release` reads and writes a kernel project's version. Its packages are all built from that.
import { posix } from 'node:path';
import { readJson, updateJson, workspaceRoot, type Tree } from '@nx/devkit';
import type * as Release from 'nx/release';
import { textAt } from '../../toolchain/system/json';
import { FIRST_VERSION, VERSION_FILE } from '../../toolchain/system/version';
import { fromWorkspace } from './from-workspace';
import { checkHasOneVersion } from './one-version';

const { VersionActions } = fromWorkspace(workspaceRoot)('nx/release') as typeof Release;
const Base: typeof Release.VersionActions = VersionActions;

interface Version {
  readonly currentVersion: string;
  readonly manifestPath: string;
}

export default class KernelVersionActions extends Base {
  validManifestFilenames: string[] = [VERSION_FILE];

  /** The file need not exist yet. */
  override validate(): Promise<void> {
    checkHasOneVersion(this.projectGraphNode.name, this.projectGraphNode.data);
    return Promise.resolve();
  }

  readCurrentVersionFromSourceManifest(tree: Tree): Promise<Version> {
    return Promise.resolve(this.find(tree));
  }

  updateProjectVersion(tree: Tree, version: string): Promise<string[]> {
    const { manifestPath: path } = this.find(tree);
    if (path.endsWith(VERSION_FILE)) tree.write(path, `${version}\n`);
    else updateJson(tree, path, (json: object) => ({ ...json, version }));
    return Promise.resolve([`✍️  New version ${version} written to manifest: ${path}`]);
  }

  /** The packages go to several registries, and none of them speaks for the rest. */
  readCurrentVersionFromRegistry(): Promise<null> {
    return Promise.resolve(null);
  }

  /** What a kernel takes from another project is compiled into it, so no package names a version. */
  readCurrentVersionOfDependency(): Promise<{ currentVersion: null; dependencyCollection: null }> {
    return Promise.resolve({ currentVersion: null, dependencyCollection: null });
  }

  updateProjectDependencies(): Promise<string[]> {
    return Promise.resolve([]);
  }

  /** In the order in which the `package-` targets look. */
  private find(tree: Tree): Version {
    const { root } = this.projectGraphNode.data;
    const [manifest, file] = [posix.join(root, 'package.json'), posix.join(root, VERSION_FILE)];
    const stated = tree.exists(manifest) && textAt(readJson(tree, manifest), 'version');
    if (stated) return { currentVersion: stated, manifestPath: manifest };
    return { currentVersion: tree.read(file, 'utf8')?.trim() || FIRST_VERSION, manifestPath: file };
  }
}
