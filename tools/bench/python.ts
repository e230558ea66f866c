import { bindFiles, runChecked, writeFiles } from '@ea/core/toolchain';
import { language } from '@ea/plugin-python';
import { compileExtensions } from '@ea/plugin-python/native';
import { delimiter, join } from 'node:path';
import type { Context } from './suite';

/** Binds a module into the scratch folder, and returns how to build its extension there. */
export async function bindNative(
  { module, metadata }: Pick<Context['kernels'], 'module' | 'metadata'>,
  scratch: string,
  python: string,
): Promise<() => Promise<void>> {
  await bindFiles([metadata], language, scratch, { native: true });
  return async () => {
    writeFiles(scratch, await compileExtensions([module.name], scratch, python));
  };
}

/** Runs the suite's `measure.py`, which can import `rounds` and the scratch folder's modules. */
export async function runMeasure(
  python: string,
  { sources, scratch }: Context,
  ...args: string[]
): Promise<unknown> {
  const printed = await runChecked(
    'measure',
    python,
    ['-B', join(sources, 'measure.py'), ...args],
    {
      env: {
        PYTHONPATH: [scratch, __dirname].join(delimiter),
        EA_LIBRARY_PATH: undefined,
        EA_BACKEND: undefined,
        // NumPy's `dot` would otherwise have both cores, and keep them spinning afterwards.
        OPENBLAS_NUM_THREADS: '1',
      },
    },
  );
  return JSON.parse(printed);
}
