// An install tree for each platform, for `package-cmake` and for `ea package --cmake`.
import { join, posix } from 'node:path';
import type { Link } from '@ea/core';
import {
  bindFiles,
  forAll,
  nativeShipments,
  readFolder,
  runChecked,
  writeFiles,
  type Packager,
} from '@ea/core/toolchain';
import { language } from '../index';
import { CMAKE_HINT } from '../versions';

const SYSTEM_NAMES: Partial<Record<string, string>> = { windows: 'Windows', macos: 'Darwin' };

/** Just what `cmake --install` makes of the bindings. */
export const buildPackage: Packager = async (_options, job) => {
  const { about, bound, scratch } = job;
  // These would move the tree, fill it with links to the workspace, or ask for a compiler.
  const env = {
    DESTDIR: undefined,
    CMAKE_INSTALL_MODE: undefined,
    CMAKE_TOOLCHAIN_FILE: undefined,
  };
  const options = { env, timeLimit: 600, hint: CMAKE_HINT };
  const trees = await forAll(
    nativeShipments(job),
    async ({ platform, place, metadata, modules, folder }) => {
      const own = join(scratch, platform.name);
      const [bindings, build, prefix] = [
        join(own, 'cmake'),
        join(own, 'build'),
        join(own, 'prefix'),
      ];
      // CMake cannot use every path, but it can use this one.
      writeFiles(join(own, 'lib'), readFolder(folder));
      await bindFiles(metadata, language, bindings, {
        link: bound.link as Link | undefined,
        libraryDirectory: '../lib',
      });
      const settings = [
        `-DCMAKE_SYSTEM_NAME=${SYSTEM_NAMES[platform.system] ?? 'Linux'}`,
        ...modules.map(({ name }) => `-Dea_${name}_VERSION=${about.version}`),
      ];
      await runChecked(
        'configure the bindings',
        'cmake',
        ['-S', bindings, '-B', build, ...settings],
        options,
      );
      await runChecked(
        'install the bindings',
        'cmake',
        ['--install', build, '--prefix', prefix],
        options,
      );
      return readFolder(prefix).map((file) => ({ ...file, path: posix.join(place, file.path) }));
    },
  );
  return trees.flat();
};
