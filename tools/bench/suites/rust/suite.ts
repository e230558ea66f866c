import { generateBindings, loadSource, replaceFolder, runChecked } from '@ea/core/toolchain';
import { crateLanguage } from '@ea/plugin-rust';
import { dirname, join } from 'node:path';
import type { Measurement, Suite } from '../../suite';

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
  const output = await runChecked('run the benchmark', 'cargo', ['run', '--release'], {
    cwd: sources,
    env: { CARGO_TARGET_DIR: scratch, EA_LIBRARY_PATH: dirname(kernels.metadata) },
  });
  const measurements = output
    .trim()
    .split('\n')
    .map((line): Measurement => {
      const [call = '', subject = '', time] = line.split('\t');
      return { task: `${call}, 16 elements`, subject, nanoseconds: Number(time) };
    });
  const version = await runChecked('ask its version', 'rustc', ['--version']);
  return {
    versions: [version.split(' ', 2).join(' ')],
    measurements,
    targets: [
      { task: 'dot, 16 elements', subject: 'wrapper', peer: 'bare pointer', atMost: { over: 3 } },
    ],
  };
};
