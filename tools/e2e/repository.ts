import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runChecked } from '@ea/core/toolchain';
import { ROOT } from '../testing/repository';
import { tarballFolder } from './tarballs';
import { emptyWorkspace, type Workspace } from './workspace';

export function manifestOf(folder: string): unknown {
  return JSON.parse(readFileSync(join(ROOT, 'packages', folder, 'package.json'), 'utf8'));
}

/** The working tree as a new git repository, since the real one may be shallow or detached. */
export async function copyRepository(): Promise<Workspace> {
  const copy = emptyWorkspace();
  await copy.run('git', 'init', '--initial-branch=main');
  // Asked of the new repository, so that the working tree need not be one.
  const args = ['ls-files', '--others', '--exclude-standard', '-z'];
  const listed = await runChecked('list the files', 'git', args, {
    cwd: ROOT,
    env: { GIT_DIR: join(copy.root, '.git'), GIT_WORK_TREE: ROOT },
  });
  for (const path of listed.split('\0').filter(Boolean)) {
    cpSync(join(ROOT, path), join(copy.root, path), { recursive: true });
  }
  await commit(copy);
  return copy;
}

/** What npm makes of this repository's git URL, with no need to build the packages again. */
export function builtRepository(): Workspace {
  const built = emptyWorkspace();
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
    files: string[];
  };
  for (const path of manifest.files.filter((each) => each.startsWith('tools/'))) {
    cpSync(join(ROOT, path), join(built.root, path), { recursive: true });
  }
  cpSync(tarballFolder(), join(built.root, 'dist/packages'), { recursive: true });
  built.write({
    'package.json': JSON.stringify({ ...manifest, scripts: undefined, workspaces: undefined }),
  });
  return built;
}

/** Commits all that git does not ignore, whatever the user's settings. */
export async function commit({ run }: Workspace): Promise<void> {
  await run('git', 'init', '--initial-branch=main');
  await run('git', 'config', 'user.name', 'test');
  await run('git', 'config', 'user.email', 'test@example.com');
  await run('git', 'add', '--all');
  await run('git', 'commit', '--no-verify', '--no-gpg-sign', '--message=Test');
}
