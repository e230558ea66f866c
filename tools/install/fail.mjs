/**
 * @param {string} message
 * @param {string} hint
 * @param {number} [code]
 * @returns {never}
 */
export function fail(message, hint, code = 1) {
  console.error(`error: ${message}\n  hint: ${hint}`);
  process.exit(code);
}
