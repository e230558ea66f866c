// The scripts run before core is built, so they have its words on other systems here.

/** @type {Partial<Record<string, string>>} */
const NAMES = { darwin: 'macOS', win32: 'Windows' };

const WHAT_WORKS =
  'here you can generate projects and bindings, and call kernels that Linux has built for this system. To compile, verify, test or package them, use Linux';

/**
 * @param {string} headline
 * @returns {void}
 */
function say(headline) {
  const { platform } = process;
  const way = platform === 'win32' ? 'WSL 2' : 'a container';
  const system = NAMES[platform] ?? platform;
  console.error(`${headline}, and this is ${system}\n  hint: ${WHAT_WORKS}, as in ${way}`);
}

/**
 * Ends the script on any other system.
 * @param {string} work
 * @returns {void}
 */
export function requireLinux(work) {
  if (process.platform === 'linux') return;
  say(`error: ${work} needs Linux`);
  process.exit(1);
}

/**
 * For what works on macOS too. On Windows, Node does not start `npm` or `nx` as our scripts do.
 * @param {string} work
 * @returns {void}
 */
export function requirePosix(work) {
  if (process.platform === 'linux') return;
  if (process.platform !== 'win32') return say('warning: compiling a kernel needs Linux');
  say(`error: ${work} needs Linux or macOS`);
  console.error(
    '  hint: to use the packages here, install them from tarballs that were made there',
  );
  process.exit(1);
}
