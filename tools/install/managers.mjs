// Which package manager a workspace uses, and how each is told to install what package.json says.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fail } from './fail.mjs';
import { manifestIn } from './workspace.mjs';

/** In the order in which Nx looks for them. */
const SIGNS = {
  'bun.lockb': 'bun',
  'bun.lock': 'bun',
  'yarn.lock': 'yarn',
  'pnpm-lock.yaml': 'pnpm',
  'package-lock.json': 'npm',
  'pnpm-workspace.yaml': 'pnpm',
  '.yarnrc.yml': 'yarn',
};

/**
 * The command for the current folder. It may change the lock file, and installs development
 * dependencies, also in CI and with `NODE_ENV=production`.
 * @returns {[string, ...string[]]}
 */
export function installCommand() {
  const name =
    manifestIn('.').packageManager?.split('@')[0] ??
    Object.entries(SIGNS).find(([file]) => existsSync(file))?.[1] ??
    process.env.npm_config_user_agent?.split('/')[0] ??
    'npm';
  switch (name) {
    case 'npm':
      return ['npm', 'install', '--include=dev', '--no-audit', '--no-fund'];
    case 'pnpm':
      ask('pnpm', '--version');
      // Nx works without its install script, which pnpm would fail for until it is approved.
      return [
        'pnpm',
        'install',
        '--no-frozen-lockfile',
        '--prod=false',
        '--config.strict-dep-builds=false',
      ];
    case 'yarn':
      return yarnCommand();
    default:
      fail(`this workspace uses ${name}`, '`ea-install` works with npm, pnpm and Yarn');
  }
}

/** @returns {[string, ...string[]]} */
function yarnCommand() {
  if (ask('yarn', '--version').startsWith('1.')) return ['yarn', 'install', '--production=false'];
  if (ask('yarn', 'config', 'get', 'nodeLinker') === 'pnp') {
    fail(
      "Yarn's Plug'n'Play keeps packages in archives, where a compiler cannot read our files",
      'run `yarn config set nodeLinker node-modules`, and then `ea-install` again',
    );
  }
  return ['yarn', 'install', '--no-immutable'];
}

/**
 * @param {string} program
 * @param {string[]} args
 * @returns {string}
 */
function ask(program, ...args) {
  const env = { ...process.env, FORCE_COLOR: '0' };
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', env });
  if (status === 0) return stdout.trim();
  if (error) fail(`this workspace uses ${program}, which was not found`, `install ${program}`);
  fail(`\`${[program, ...args].join(' ')}\` failed`, (stderr + stdout).trim());
}
