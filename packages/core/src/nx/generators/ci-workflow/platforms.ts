// The jobs that build a project's packages on Linux, and test each on a machine of its platform.
import { posix } from 'node:path';
import { failure, quote } from '../../../model/diagnostic';
import { platformNamed, type Platform } from '../../../model/platform';
import { at } from '../../../toolchain/system/json';
import type { Project } from '../../generate';
import { outputFolder } from '../../layout';
import { entryOf, languageOf, targetsOf, type LanguageTarget } from '../../release/from-workspace';
import { CHECKOUT, LINUX, type Jobs, type Setup, type Step } from './steps';

/** A job that has checked out the workspace, and has a project's packages in the folder `folder`. */
export interface PackageTestJob {
  readonly project: Project;
  /** Those of the `package-` target. */
  readonly options: Readonly<Record<string, unknown>>;
  /** On musl, the machine has glibc and Docker. */
  readonly platform: Platform;
  readonly folder: string;
}

/** The steps of GitHub Actions that test a package. A plugin exports them as `testPackage` from its `./ci` entry. */
export type PackageTest = (job: PackageTestJob) => readonly Readonly<Record<string, unknown>>[];

const RUNNERS: Partial<Record<string, string>> = {
  'linux x86_64': LINUX,
  'linux aarch64': `${LINUX}-arm`,
  'windows x86_64': 'windows-2025',
  'macos x86_64': 'macos-15-intel',
  'macos aarch64': 'macos-15',
};

const FOLDER = '.built-packages';

/** A failure of `nx show` fails the step, as it would not within `echo`. */
const PACKAGE = `affected=$(npx nx show projects --affected --json --with-target="$TARGET" --projects="$PROJECT")
if [ "$affected" != '[]' ]; then
  npx nx run-many -t "$TARGET" -p "$PROJECT"
  echo built=true >> "$GITHUB_OUTPUT"
fi`;

export function platformJobs(setup: Setup, projects: readonly Project[], root: string): Jobs {
  const jobs: Record<string, object> = {};
  for (const project of projects.toSorted((a, b) => a.name.localeCompare(b.name, 'en'))) {
    for (const target of targetsOf(project, 'package')) {
      const test = at(entryOf(root, target.plugin, 'ci'), 'testPackage') as PackageTest | undefined;
      const platforms = [target.options.platforms ?? []].flat().map(String);
      if (!test || platforms.length === 0) continue;
      let id = `${target.name}-${project.name}`.replace(/[^\w-]+/g, '-').replace(/^[\d-]+/, '');
      while (id in jobs) id += '_';
      Object.assign(jobs, jobsOf(id, project, target, platforms.map(platformNamed), test, setup));
    }
  }
  return jobs;
}

function jobsOf(
  id: string,
  project: Project,
  target: LanguageTarget,
  platforms: readonly Platform[],
  test: PackageTest,
  setup: Setup,
): Jobs {
  if (JSON.stringify([project.name, project.root, target]).includes('${{')) {
    throw failure(`GitHub would take the \`\${{\` in ${quote(project.name)} for an expression`, {
      hint: "remove it from the project's name, folder and options",
    });
  }
  const path = posix.join(project.root, outputFolder(languageOf(project, target), 'package'));
  const building: Step[] = [
    ...setup.affected,
    { id: 'package', env: { PROJECT: project.name, TARGET: target.name }, run: PACKAGE },
    {
      if: 'steps.package.outputs.built',
      uses: 'actions/upload-artifact@v4',
      with: { name: id, path, 'if-no-files-found': 'error' },
    },
  ];
  const tests = platforms.flatMap((platform) => {
    const runner = RUNNERS[`${platform.system} ${platform.architecture}`];
    if (!runner) return [];
    const steps = [
      CHECKOUT,
      { uses: 'actions/download-artifact@v5', with: { name: id, path: FOLDER } },
      ...test({ project, options: target.options, platform, folder: FOLDER }),
    ];
    const job = { needs: id, if: `needs.${id}.outputs.built`, 'runs-on': runner, steps };
    return [[`${id}-${platform.name}`, job] as const];
  });
  const outputs = { built: '${{ steps.package.outputs.built }}' };
  return { [id]: { 'runs-on': LINUX, outputs, steps: building }, ...Object.fromEntries(tests) };
}
