import { dirname } from 'node:path';

/** This package's folder. The build moves code between files, so no file's own place says where it is. */
export const ROOT: string = dirname(require.resolve('@ea/plugin-cmake/package.json'));
