// What the `package` executors of the plugins that write Python share.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printToml } from '@ea/core';
import type { PackageOptions, PackageTask } from '@ea/core/nx';
import {
  findPython,
  readFolder,
  runChecked,
  writeFiles,
  type Binary,
  type OutputFile,
} from '@ea/core/toolchain';
import { distributionName, REQUIRES_PYTHON } from './distribution';
import { platformTag } from './executors/package/platform';
import { HATCHLING } from './versions';

export interface WheelOptions extends PackageOptions {
  readonly name?: string;
  readonly platformTag?: string;
  readonly python?: string;
}

export interface WheelContents {
  /** What the distribution's name is made from, unless an option gives it. */
  readonly name: string;
  /** By their paths once installed. */
  readonly files: readonly OutputFile[];
  /** The binaries among them, besides the kernels' libraries. */
  readonly extensions: readonly Omit<Binary, 'content'>[];
  /** The start of the wheel's tag: `py3-none`. */
  readonly interpreters: string;
  readonly dependencies: readonly string[];
}

const HOOK = 'hatch_build.py';

/** Only a package can be marked as typed. The binding finds its binaries beside itself. */
export function typedPackage(
  name: string,
  binding: Buffer,
  binaries: readonly OutputFile[],
): OutputFile[] {
  const own = [
    { path: '__init__.py', content: binding },
    { path: 'py.typed', content: '' },
  ];
  return [...own, ...binaries].map((file) => ({ ...file, path: `${name}/${file.path}` }));
}

export async function buildWheel(
  options: WheelOptions,
  task: PackageTask,
  { name, files, extensions, interpreters, dependencies }: WheelContents,
): Promise<OutputFile[]> {
  const platform = options.platformTag ?? platformTag(task.binaries, extensions);
  const pyproject = printToml({
    'build-system': { requires: ['hatchling'], 'build-backend': 'hatchling.build' },
    project: {
      name: options.name ?? distributionName(name),
      ...task.about,
      'requires-python': REQUIRES_PYTHON,
      dependencies,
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
          hooks: { custom: { tag: `${interpreters}-${platform}` } },
        },
      },
    },
  });
  writeFiles(join(task.scratch, 'src'), files);
  writeFiles(task.scratch, [
    { path: 'pyproject.toml', content: pyproject },
    { path: HOOK, content: readFileSync(join(__dirname, '../support/wheel', HOOK)) },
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
