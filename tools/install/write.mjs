// The installer runs before any package is there, so it cannot use core's way of writing a file.
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fail } from './fail.mjs';

/**
 * Gives a file its new content, or else ends with the file as it was. Its mode, owner and links stay.
 * @param {string} path
 * @param {string | Uint8Array} content
 * @returns {void}
 */
export function write(path, content) {
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    const real = fs.existsSync(path) ? fs.realpathSync(path) : path;
    const staging = join(dirname(real), `.staging-${process.pid}`);
    try {
      replace(real, staging, Buffer.from(content));
    } finally {
      fs.rmSync(staging, { force: true });
    }
  } catch (error) {
    fail(`${path} cannot be written`, /** @type {Error} */ (error).message);
  }
}

/**
 * @param {string} path
 * @param {string} staging
 * @param {Buffer} content
 * @returns {void}
 */
function replace(path, staging, content) {
  const old = fs.lstatSync(path, { throwIfNoEntry: false });
  if (old?.isFile()) fs.accessSync(path, fs.constants.W_OK);
  fs.writeFileSync(staging, content, { flush: true });
  const { uid, gid } = fs.statSync(staging);
  if (old && (!old.isFile() || old.nlink > 1 || old.uid !== uid || old.gid !== gid)) {
    // A new file would lose a link or the owner. The copy has shown that there is room, and gives it up.
    fs.rmSync(staging);
    fs.writeFileSync(path, content, { flag: fs.existsSync(path) ? 'r+' : 'w' });
    fs.truncateSync(path, content.length);
    return;
  }
  if (old) fs.chmodSync(staging, old.mode);
  fs.renameSync(staging, path);
}
