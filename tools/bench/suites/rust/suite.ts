import { generateBindings, loadSource, replaceFolder, runChecked } from '@ea/core/toolchain';
import { crateLanguage } from '@ea/plugin-rust';
import { dirname, join } from 'node:path';
import { measureProgram } from '../../compiled';
import type { Suite } from '../../suite';

/** Writes the crate that main.rs depends on. The linter needs it too. */
export async function bindKernels(sources: string, source: string): Promise<void> {
  const languages = [crateLanguage('kernels')];
  const { files } = await generateBindings([loadSource(source)], languages, {
    libraryDirectory: '.',
  });
  replaceFolder(
    join(sources, 'dist'),
    files.map(({ path, text }) => ({ path, content: text })),
  );
}

export const measure: Suite = async ({ sources, scratch, kernels }) => {
  await bindKernels(sources, kernels.source);
  const findings = await measureProgram((length) =>
    runChecked('run the benchmark', 'cargo', ['run', '--release', '--', length], {
      cwd: sources,
      env: { CARGO_TARGET_DIR: scratch, EA_LIBRARY_PATH: dirname(kernels.metadata) },
    }),
  );
  const version = await runChecked('ask its version', 'rustc', ['--version']);
  return { ...findings, versions: [version.split(' ', 2).join(' ')] };
};
