import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printToml } from '@ea/core';
import { executor, packageWork, type PackageOptions, type PackageTask } from '@ea/core/nx';
import {
  findPython,
  readBinary,
  readFolder,
  runChecked,
  writeFiles,
  type OutputFile,
} from '@ea/core/toolchain';
import { distributionName, REQUIRES_PYTHON } from '../../distribution';
import { importName, moduleFileName } from '../../generate/names';
import { extensionFileName } from '../../generate/native/layout';
import { buildsNative } from '../../pytest';
import { HATCHLING } from '../../versions';
import { platformTag } from './platform';

export interface WheelOptions extends PackageOptions {
  readonly name?: string;
  readonly platformTag?: string;
  readonly python?: string;
}

const HOOK = 'hatch_build.py';

async function buildWheel(options: WheelOptions, task: PackageTask): Promise<OutputFile[]> {
  // Without the target, whatever is in its folder is left from some earlier run.
  const hasNative = buildsNative(task);
  const packages = task.binaries.map((library) => {
    const path = extensionFileName(library.module);
    const extensions = hasNative
      ? [{ ...readBinary(join(task.native, path)), path, executable: true }]
      : [];
    // Only a package can be marked as typed. The binding finds both binaries beside itself.
    const binding = readFileSync(join(task.bindings, moduleFileName(library.module)));
    const files = [
      { path: '__init__.py', content: binding },
      { path: 'py.typed', content: '' },
      library,
      ...extensions,
    ];
    return { folder: `src/${importName(library.module)}`, files, extensions };
  });
  const platform =
    options.platformTag ??
    platformTag(
      task.binaries,
      packages.flatMap(({ extensions }) => extensions),
    );

  const pyproject = printToml({
    'build-system': { requires: ['hatchling'], 'build-backend': 'hatchling.build' },
    project: {
      name: options.name ?? distributionName(task.projectName),
      ...task.about,
      'requires-python': REQUIRES_PYTHON,
      dependencies: ['numpy'],
      classifiers: ['Operating System :: POSIX :: Linux', 'Typing :: Typed'],
    },
    tool: {
      hatch: {
        build: {
          // Or else a module called `dist`, or a .gitignore above the scratch folder, would count.
          artifacts: ['/src/**'],
          'ignore-vcs': true,
          'only-include': ['src'],
          sources: ['src'],
          hooks: { custom: { tag: `${hasNative ? 'cp310-abi3' : 'py3-none'}-${platform}` } },
        },
      },
    },
  });
  for (const { folder, files } of packages) writeFiles(join(task.scratch, folder), files);
  writeFiles(task.scratch, [
    { path: 'pyproject.toml', content: pyproject },
    { path: HOOK, content: readFileSync(join(__dirname, '../../../support/wheel', HOOK)) },
  ]);

  const python = await findPython([HATCHLING], {
    python: options.python,
    root: task.workspaceRoot,
  });
  // These variables would change the wheel, or its place, and are not in the task's key.
  const settings = Object.keys(process.env).filter((name) =>
    /^(HATCH_|SOURCE_DATE_EPOCH$)/.test(name),
  );
  await runChecked('build the wheel', python, ['-B', '-m', 'hatchling', 'build', '-t', 'wheel'], {
    cwd: task.scratch,
    env: Object.fromEntries(settings.map((name) => [name, undefined])),
    timeLimit: 600,
  });
  return readFolder(join(task.scratch, 'dist'));
}

export default executor(packageWork('python', buildWheel));
