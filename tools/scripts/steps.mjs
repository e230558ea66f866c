// These scripts run before anything is installed, so they import only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..', '..');

/** The languages that have a plugin in this repository. */
export const LANGUAGES = readdirSync(join(ROOT, 'packages'))
  .flatMap((name) => /^plugin-(.+)$/.exec(name)?.[1] ?? [])
  .filter((language) => existsSync(join(ROOT, 'packages', `plugin-${language}`, 'package.json')));

const NX_SETTINGS = {
  // A daemon would outlive the script.
  NX_DAEMON: 'false',
  // Each plugin's process would transpile core again.
  NX_ISOLATE_PLUGINS: 'false',
  NX_USE_LOCAL: 'true',
};

/**
 * Runs a program in the repository's root, and marks the script as failed if it fails.
 * @param {string} title
 * @param {string} program
 * @param {readonly string[]} args
 * @param {Record<string, string>} [env]
 * @returns {boolean}
 */
export function step(title, program, args, env = {}) {
  console.log(`\n== ${title}`);
  const { status, error } = spawnSync(program, args, {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...NX_SETTINGS, ...process.env, ...env },
  });
  if (status === 0) return true;
  console.error(`== Failed: ${title}${error ? ` (${error.message})` : ''}`);
  process.exitCode = 1;
  return false;
}

/**
 * @param {string} name
 * @returns {string} The path of a command that npm installed.
 */
export function bin(name) {
  return join(ROOT, 'node_modules', '.bin', name);
}

/**
 * @param {string} path A TypeScript file, from the repository's root.
 * @returns {unknown} Its exports, with no need for a build.
 */
export function loadSource(path) {
  const require = createRequire(join(ROOT, 'package.json'));
  process.env.SWC_NODE_PROJECT ??= join(ROOT, 'tsconfig.base.json');
  require('@swc-node/register');
  return require(join(ROOT, path));
}

/**
 * @param {readonly string[]} requirements
 * @returns {Promise<string>} A Python that holds them, made on first use.
 */
export async function python(requirements) {
  const { managedPython } = /** @type {typeof import('@ea/core/toolchain')} */ (
    loadSource('packages/core/src/toolchain/system/python.ts')
  );
  try {
    return await managedPython(requirements);
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    process.exit(1);
  }
}

/**
 * @param {string} language
 * @returns {readonly string[]} The Python packages that its plugin tests with.
 */
export function testRequirements(language) {
  const path = `packages/plugin-${language}/src/versions.ts`;
  if (!existsSync(join(ROOT, path))) return [];
  return /** @type {{ TEST_REQUIREMENTS?: string[] }} */ (loadSource(path)).TEST_REQUIREMENTS ?? [];
}
