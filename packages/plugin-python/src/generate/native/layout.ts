import { platformNamed } from '@ea/core';

/** Holds the C sources, inside the folder of the bindings. */
export const SOURCE_FOLDER = '_native';

/** Where `native-python` leaves the extensions, from the folder of the bindings. */
export const NATIVE_DIRECTORY = '../python-native';

export function sourcePath(module: string): string {
  return `${SOURCE_FOLDER}/${module}.c`;
}

export function extensionName(module: string): string {
  return `_${module}_native`;
}

/** One build serves every CPython from 3.10 on. With no platform's name, it is that for Linux. */
export function extensionFileName(module: string, platform?: string): string {
  const isWindows = platform !== undefined && platformNamed(platform).system === 'windows';
  return `${extensionName(module)}${isWindows ? '.pyd' : '.abi3.so'}`;
}
