// Loading the addon. Nothing here is imported, so a bundler for the browser has nothing to resolve.

/**
 * @typedef {object} Native
 * @property {string | undefined} url The binding's own.
 * @property {string} addon The name of its file.
 * @property {string} key Of the C that the addon must have been built from.
 * @property {string} library The name of its file.
 * @property {readonly (readonly [addon: string, library: string])[]} folders From the binding's.
 * @property {boolean} isPackaged It then takes no library from the system: that may be another package's.
 */

/**
 * The kernels of the first addon that fits, by their symbols.
 * @param {Native} native
 * @param {any} process
 * @returns {Record<string, (...args: any[]) => any>}
 */
export function loadNative(native, process) {
  if (!process?.getBuiltinModule || !native.url?.startsWith('file:')) {
    throw new Error('it needs Node 20.16, and the binding as a file of its own');
  }
  const [fs, path, url] = ['fs', 'path', 'url'].map((name) => process.getBuiltinModule(name));
  const binding = fs.realpathSync(url.fileURLToPath(native.url));
  const here = path.dirname(binding);
  const chosen = (process.env.EA_LIBRARY_PATH ?? '').split(path.delimiter).filter(Boolean);
  const faults = [];
  for (const [addonFolder, libraryFolder] of native.folders) {
    const file = path.resolve(here, addonFolder, native.addon);
    try {
      if (!fs.existsSync(file)) throw new Error(`${file}: there is no such file`);
      const addon = { exports: /** @type {any} */ ({}) };
      process.dlopen(addon, file);
      if (addon.exports.KEY !== native.key) {
        throw new Error(`${file}: it was built for another interface or by another version`);
      }
      const folders = [...chosen, here, path.resolve(here, libraryFolder)];
      const places = [...new Set(folders.map((each) => path.resolve(each, native.library)))];
      const found = places.find((each) => fs.existsSync(each));
      const kernels =
        (found || !native.isPackaged) && addon.exports.open(found ?? native.library, binding);
      if (kernels) return kernels;
      const advice = 'build it, or put its folder in EA_LIBRARY_PATH';
      const tried = native.isPackaged ? places : [...places, 'the system loader'];
      throw new Error([`cannot find ${native.library}; ${advice}. Tried:`, ...tried].join('\n  '));
    } catch (error) {
      faults.push(/** @type {Error} */ (error).message);
    }
  }
  throw new Error(faults.join('\n') || 'none was built');
}
