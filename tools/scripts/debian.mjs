// The emulators, the browser and the cross compilers that the tests of other platforms take from Debian.
import { spawnSync } from 'node:child_process';
import { step } from './steps.mjs';

/** Each program, and Debian's package of it. */
const PACKAGES = {
  'aarch64-linux-gnu-g++': 'g++-aarch64-linux-gnu',
  ccache: 'ccache',
  'musl-gcc': 'musl-tools',
  chromium: 'chromium',
  'qemu-aarch64': 'qemu-user',
  wine: 'wine',
  wineserver: 'wine64',
  'x86_64-w64-mingw32-g++-win32': 'g++-mingw-w64-x86-64-win32',
};

/** @type {(program: string, ...args: string[]) => boolean} */
const works = (program, ...args) => spawnSync(program, args).status === 0;

/** @returns {string[]} */
function missingPackages() {
  return Object.entries(PACKAGES).flatMap(([tool, name]) => (works(tool, '--version') ? [] : name));
}

/**
 * Installs them with apt where that needs no password. Otherwise it ends the script, and names them.
 * @returns {void}
 */
export function installDebianPackages() {
  const wanted = missingPackages();
  if (wanted.length === 0) return;
  const sudo = process.getuid?.() === 0 ? [] : ['sudo', '--non-interactive'];
  const [program = '', ...apt] = [...sudo, 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300'];
  if (works(program, ...apt, '--version')) {
    // The lists may serve even where one source cannot be reached.
    works(program, ...apt, 'update');
    const args = [...apt, 'install', '--yes', '--no-install-recommends', ...wanted];
    step(`Installing ${wanted.join(', ')}`, program, args, {
      DEBIAN_FRONTEND: 'noninteractive',
    });
  }
  const missing = missingPackages();
  if (missing.length === 0) return;
  console.error('error: the tests of other platforms need emulators and cross compilers');
  console.error(`  hint: apt install ${missing.join(' ')}`);
  process.exit(1);
}
