// The version actions of a kernel project that has a `package.json`, where @nx/js is installed. Those
// of @nx/js keep the lock file in step. But Nx also gives such a project npm's `nx-release-publish`,
// which would upload its folder, and which only the project's own files can replace.
import { posix } from 'node:path';
import { updateJson, workspaceRoot, type Tree } from '@nx/devkit';
import type { AfterAllProjectsVersioned, VersionActions } from 'nx/release';
import { failure, quote } from '../../model/diagnostic';
import { at } from '../../toolchain/system/json';
import { PUBLISH_EXECUTOR, PUBLISH_TARGET } from '../layout';
import { fromWorkspace } from './from-workspace';
import { checkHasOneVersion } from './one-version';

type Actions = new (...args: unknown[]) => Omit<VersionActions, Overridden> & {
  init(tree: Tree): Promise<void>;
  updateProjectVersion(tree: Tree, version: string): Promise<string[]>;
};
type Overridden = 'init' | 'updateProjectVersion';

// Nx's default for `versionActions`.
const js = fromWorkspace(workspaceRoot)('@nx/js/src/release/version-actions') as {
  readonly default: Actions;
  readonly afterAllProjectsVersioned: AfterAllProjectsVersioned;
};
const Base: Actions = js.default;

export const afterAllProjectsVersioned: AfterAllProjectsVersioned = js.afterAllProjectsVersioned;

export default class NpmVersionActions extends Base {
  /** `nx release publish` calls this too, and nothing else of ours. */
  override async init(tree: Tree): Promise<void> {
    await super.init(tree);
    if (!process.argv.includes('publish') || !this.packsItsFolder()) return;
    const { name, data } = this.projectGraphNode;
    throw failure(`Nx would publish the folder of ${quote(name)} to npm, and not its packages`, {
      file: posix.join(data.root, 'package.json'),
      hint: `run \`nx release version\` first, or add \`"nx": { "targets": { "${PUBLISH_TARGET}": { "executor": "${PUBLISH_EXECUTOR}" } } }\``,
    });
  }

  override async updateProjectVersion(tree: Tree, version: string): Promise<string[]> {
    checkHasOneVersion(this.projectGraphNode.name, this.projectGraphNode.data);
    const messages = await super.updateProjectVersion(tree, version);
    if (!this.packsItsFolder()) return messages;
    const path = posix.join(this.projectGraphNode.data.root, 'package.json');
    updateJson(tree, path, (json: { nx?: { targets?: object } }) => {
      const targets = { ...json.nx?.targets, [PUBLISH_TARGET]: { executor: PUBLISH_EXECUTOR } };
      return { ...json, nx: { ...json.nx, targets } };
    });
    return [...messages, `✍️  Set ${path} to publish the kernels' packages, and not its folder`];
  }

  private packsItsFolder(): boolean {
    const target = this.projectGraphNode.data.targets?.[PUBLISH_TARGET];
    return target?.executor === '@nx/js:release-publish' && !at(target, 'options', 'packageRoot');
  }
}
