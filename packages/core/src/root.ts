import { dirname, join } from 'node:path';

/** This package's folder. The build moves code between files, so no file's own place says where it is. */
export const ROOT: string = dirname(require.resolve('@ea/core/package.json'));

/** Where the code that is running lies. */
export const CODE: string = join(ROOT, __filename.endsWith('.ts') ? 'src' : 'dist');
