import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { executor, packageWork, type PackageTask } from '@ea/core/nx';
import { readBinary, type OutputFile } from '@ea/core/toolchain';
import { importName, moduleFileName } from '../../generate/names';
import { extensionFileName } from '../../generate/native/layout';
import { buildsNative } from '../../pytest';
import { buildWheel, typedPackage, type WheelOptions } from '../../wheel';

export type { WheelOptions };

function build(options: WheelOptions, task: PackageTask): Promise<OutputFile[]> {
  // Without the target, whatever is in its folder is left from some earlier run.
  const hasNative = buildsNative(task);
  const packages = task.binaries.map((library) => {
    const path = extensionFileName(library.module);
    const extensions = hasNative
      ? [{ ...readBinary(join(task.native, path)), path, executable: true }]
      : [];
    const binding = readFileSync(join(task.bindings, moduleFileName(library.module)));
    const files = typedPackage(importName(library.module), binding, [library, ...extensions]);
    return { files, extensions };
  });
  return buildWheel(options, task, {
    name: task.projectName,
    files: packages.flatMap(({ files }) => files),
    extensions: packages.flatMap(({ extensions }) => extensions),
    interpreters: hasNative ? 'cp310-abi3' : 'py3-none',
    dependencies: ['numpy'],
  });
}

export default executor(packageWork('python', build));
