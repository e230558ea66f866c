// No module's name has a hyphen, so the files of our own do.

export const PLUGIN = '@ea/plugin-js';

/** Where `native-js` leaves the addons, from the folder of the bindings. */
export const NATIVE_DIRECTORY = '../js-native';

export const SUPPORT_FILE = 'ea-support.mjs';
export const INDEX = 'ea-index';

export function addonSourcePath(module: string): string {
  return `_native/${module}.node.c`;
}

export function addonFileName(module: string): string {
  return `${module}.node`;
}
