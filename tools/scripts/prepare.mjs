import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { requireLinux } from '../install/platform.mjs';
import { LANGUAGES, ROOT, step } from './steps.mjs';

/** @type {{ name: string, check: [string, ...string[]], get: string, language?: string }[]} */
const PREREQUISITES = [
  {
    name: 'Python 3.11 or later, with pip and venv',
    check: ['python3', '-c', 'import sys, pip, ensurepip; assert sys.version_info >= (3, 11)'],
    get: 'apt install python3 python3-pip python3-venv',
  },
  { name: 'a C compiler', check: ['cc', '--version'], get: 'apt install build-essential' },
  { name: 'Rust', check: ['cargo', '--version'], get: 'https://rustup.rs', language: 'rust' },
  { name: 'a C++ compiler', check: ['c++', '--version'], get: 'apt install g++', language: 'cpp' },
  {
    name: 'CMake',
    check: ['cmake', '--version'],
    get: 'apt install cmake libgtest-dev',
    language: 'cmake',
  },
];

/**
 * Ends the script, naming all that is missing, unless the machine has what the plugins need.
 * @returns {void}
 */
export function checkPrerequisites() {
  requireLinux('this script');
  const missing = PREREQUISITES.filter(
    ({ language, check: [program, ...args] }) =>
      (!language || LANGUAGES.includes(language)) && spawnSync(program, args).status !== 0,
  );
  for (const { name, get } of missing) console.error(`error: this needs ${name}\n  hint: ${get}`);
  if (missing.length > 0) process.exit(1);
}

/**
 * Installs all the npm packages, unless they were installed since the lock file last changed.
 * @returns {void}
 */
export function install() {
  if (!isStale()) return;
  // No package needs its script, and our own would come back here.
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  if (!step('Installing npm packages', 'npm', ['ci', ...flags])) process.exit(1);
}

/** @returns {boolean} */
function isStale() {
  const [wanted = 0, installed = 0] = ['package-lock.json', 'node_modules/.package-lock.json'].map(
    (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs,
  );
  return installed < wanted;
}
