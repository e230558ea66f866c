import { findCompiler, LINKER, runChecked } from '@ea/core/toolchain';
import { copyFileSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Context } from '../../suite';

const PRINT_FOLDERS = `
import nanobind, numpy, pybind11, sysconfig
print(nanobind.source_dir(), sysconfig.get_path("include"), numpy.get_include(), pybind11.get_include(), sep="\\n")`;

/** How to build each compiled peer into the scratch folder, linked to the kernels' library. */
export async function peerBuilds(
  python: string,
  { sources, scratch, kernels }: Context,
): Promise<Record<string, () => Promise<unknown>>> {
  const printed = await runChecked('find the headers', python, ['-c', PRINT_FOLDERS]);
  const [nanobind = '', ...others] = printed.trim().split('\n');
  const includes = [...others, `${nanobind}/../include`, `${nanobind}/../ext/robin_map/include`];
  const build =
    (compiler: string, file: string, ...more: string[]) =>
    () =>
      runChecked(`build ${file}`, compiler, [
        ...['-shared', '-fPIC', '-O2', '-DNDEBUG', '-fvisibility=hidden', '-fno-plt'],
        ...includes.flatMap((folder) => ['-isystem', folder]),
        ...[join(sources, file), ...more, kernels.library],
        ...['-Xlinker', '-rpath', '-Xlinker', dirname(kernels.library)],
        ...['-o', join(scratch, file.replace(/\.\w+$/, '.so'))],
      ]);
  const runtime = ['-fno-strict-aliasing', join(nanobind, 'nb_combined.cpp')];
  return {
    'hand-written C': build(LINKER, 'by_hand.c'),
    nanobind: build('c++', 'by_nanobind.cpp', '-std=c++17', ...runtime),
    pybind11: build('c++', 'by_pybind11.cpp', '-std=c++17'),
  };
}

/** Makes `compiler.kernels`: the Eä compiler's own binding, on the same library as the others. */
export async function bindByCompiler({ scratch, kernels }: Context): Promise<void> {
  const cwd = join(scratch, 'compiler');
  mkdirSync(cwd);
  copyFileSync(kernels.source, join(cwd, 'kernels.ea'));
  const compiler = await findCompiler();
  await runChecked('compile', compiler, ['kernels.ea', '--lib', '-o', 'libkernels.so'], { cwd });
  await runChecked('bind', compiler, ['bind', 'kernels.ea', '--python'], { cwd });
  rmSync(join(cwd, 'libkernels.so'));
  symlinkSync(kernels.library, join(cwd, 'libkernels.so'));
}
