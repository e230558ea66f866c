// What the `package` executors of the plugins that write Python share.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printToml } from '@ea/core';
import type { PackageOptions, PackageTask } from '@ea/core/nx';
import {
  findPython,
  readFolder,
  readTextFile,
  runChecked,
  writeFiles,
  type Binary,
  type OutputFile,
  type PackageJob,
} from '@ea/core/toolchain';
import { distributionName, REQUIRES_PYTHON } from './distribution';
import { checkPackageName, packageName } from './generate/package';
import { platformOf, platformTag } from './package/tag';
import { declaredPackage } from './packages';
import { pythonVersion } from './pep440';
import { ROOT } from './root';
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

/** What a wheel is built from, besides its contents. */
type WheelJob = Pick<
  PackageJob,
  'projectName' | 'projectRoot' | 'workspaceRoot' | 'about' | 'scratch'
> &
  Pick<PackageTask, 'binaries'>;

const SYSTEMS: Partial<Record<string, string>> = {
  windows: 'Microsoft :: Windows',
  macos: 'MacOS',
};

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

/** The package that an option names. For `true`, it is that of the project's Python bindings. */
export function chosenPackage(
  option: string | boolean | undefined,
  { context, projectName }: PackageTask,
): string | undefined {
  const project = context.projectsConfigurations.projects[projectName];
  const declared = option === true && project && declaredPackage({ ...project, name: projectName });
  const name = declared || packageName(option, projectName);
  if (name !== undefined) checkPackageName(name);
  return name;
}

/** The interpreter that builds the wheel. */
export function wheelPython({ python }: WheelOptions, task: PackageTask): Promise<string> {
  return findPython([HATCHLING], { python, root: task.workspaceRoot });
}

export function buildWheel(
  options: WheelOptions,
  task: PackageTask,
  { name, files, extensions, interpreters, dependencies }: WheelContents,
): Promise<OutputFile[]> {
  return wheelOf(options, task, { name, files, extensions, interpreters, dependencies });
}

/** @internal The same, with no Nx. */
export async function wheelOf(
  options: WheelOptions,
  task: WheelJob,
  { name, files, extensions, interpreters, dependencies }: WheelContents,
): Promise<OutputFile[]> {
  const platform = options.platformTag ?? platformTag(task.binaries, extensions);
  const pyproject = printToml({
    'build-system': { requires: ['hatchling'], 'build-backend': 'hatchling.build' },
    project: {
      name: options.name ?? distributionName(name),
      ...task.about,
      version: pythonVersion(task.about.version),
      readme: longDescription(task),
      'requires-python': REQUIRES_PYTHON,
      dependencies,
      classifiers: [
        `Operating System :: ${SYSTEMS[platformOf(task.binaries).system] ?? 'POSIX :: Linux'}`,
        'Typing :: Typed',
      ],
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
    { path: HOOK, content: readFileSync(join(ROOT, 'support/wheel', HOOK)) },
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

/** What PyPI shows on the project's page. `twine check --strict` refuses a wheel that has none. */
function longDescription({ projectRoot, projectName, about }: WheelJob): object {
  const path = join(projectRoot, 'README.md');
  const text = existsSync(path) ? readTextFile(path).text : '';
  if (text.trim()) return { text, 'content-type': 'text/markdown' };
  const line = about.description?.trim() || `The Eä kernels of ${projectName}.`;
  return { text: line, 'content-type': 'text/plain' };
}
