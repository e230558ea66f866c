import { join } from 'node:path';
import { failure, formatDiagnostic, quote } from '../../../model/diagnostic';
import { libraryFileName, platformNamed, type Platform } from '../../../model/platform';
import type { ReviewOptions } from '../../../plan/review';
import { prepareKernel } from '../../../toolchain/build';
import { choiceFor, type CompileOptions } from '../../../toolchain/compiler/compile';
import { originOf } from '../../../toolchain/linker/binaries';
import { emitMetadata, loadMetadata } from '../../../toolchain/modules';
import { readBytes, shown } from '../../../toolchain/system/files';
import { batchExecutor } from '../../batch';
import { platformFolder, type KernelModule } from '../../layout';
import { checkingOptions } from '../../options';
import { pruneLibraries } from '../../prune';
import type { Compiled } from '../../reuse';
import { optionsOf } from '../../siblings';
import { executor, type Task } from '../../task';
import { compileModules } from '../compile/modules';
import schema from './schema.json';

type Options = CompileOptions & ReviewOptions;

async function compile(given: Options, project: Task): Promise<void> {
  const platform = platformNamed(given.platform ?? '');
  const task = { ...project, libraries: join(project.projectRoot, platformFolder(platform.name)) };
  const { strict } = optionsOf(task, '@ea/core:emit-metadata') as ReviewOptions;
  const inherited = { ...optionsOf(task, '@ea/core:compile'), strict, targetTriple: undefined };
  await compileModules(
    { ...choiceFor(inherited as Options, platform), ...given },
    task,
    (module, options) =>
      module.kind === 'source' ? built(module, task, options) : copied(module, task, platform),
  );
  pruneLibraries(task.libraries, task.modules);
}

async function built({ path }: KernelModule, task: Task, options: Options): Promise<Compiled> {
  const source = join(task.projectRoot, path);
  const { compile } = prepareKernel(source, task.libraries, { ...options, static: true });
  const { built, files } = await compile(() => Promise.resolve());
  const lines = [...built.warnings.map(formatDiagnostic), built.note ?? []].flat();
  return { files, note: lines.join('\n') };
}

function copied(
  { name, path, library }: KernelModule & { readonly kind: 'prebuilt' },
  { projectRoot }: Task,
  platform: Platform,
): Compiled {
  const file = join(projectRoot, library);
  const content = readBytes(file, `put the library that ${quote(path)} names beside it`);
  if (originOf(file).platform !== platform) {
    throw failure(`this is not for ${platform.name}, and comes with no source`, {
      file: shown(file),
      hint: 'put its `.ea` file in its place, or keep it in a project of its own',
    });
  }
  const reading = loadMetadata(join(projectRoot, path));
  const module = { ...reading.module, library: libraryFileName(name, platform) };
  const metadata = emitMetadata({ ...reading, module }).file;
  return { files: [{ path: module.library, content, executable: true }, metadata] };
}

const work = checkingOptions(schema, compile);

export default executor(work);
export const batch = batchExecutor(work);
