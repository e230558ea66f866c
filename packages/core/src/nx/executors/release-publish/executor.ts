import { join } from 'node:path';
import type { PromiseExecutor } from '@nx/devkit';
import { failure, quote } from '../../../model/diagnostic';
import { suggest } from '../../../model/names';
import { inScratch } from '../../../toolchain/system/files';
import { at } from '../../../toolchain/system/json';
import { outputFolder } from '../../layout';
import { entryOf, languageOf, runNx, targetsOf } from '../../release/from-workspace';
import { isBeingReleased } from '../../release/groups';
import { checkHasOneVersion } from '../../release/one-version';
import type { Publisher } from '../../release/publisher';
import { executor, type Task } from '../../task';

export interface PublishOptions {
  readonly languages?: readonly string[];
  readonly registry?: string;
  readonly registries?: Readonly<Partial<Record<string, string>>>;
  readonly tag?: string;
  readonly access?: string;
  readonly otp?: string | number;
  readonly dryRun?: boolean;
  /** What `nx release` has just decided for each project. */
  readonly nxReleaseVersionData?: unknown;
}

interface Upload extends Publisher {
  readonly language: string;
  readonly target: string;
}

async function publish(given: PublishOptions, task: Task): Promise<void> {
  const options = withOwnRegistries(given, task);
  const { projectName, projectRoot, workspaceRoot, log } = task;
  if (at(options.nxReleaseVersionData, projectName, 'newVersion') === null) {
    log(`Skipped ${projectName}, which has no new version.`);
    return;
  }
  if (!(await isBeingReleased(task))) {
    log(`Skipped ${projectName}, which is not in this release.`);
    return;
  }
  const uploads = uploadsOf(options, task);
  if (uploads.length === 0) {
    log(`${projectName} has no package that goes to a registry.`);
    return;
  }
  await buildPackages(uploads, task);

  // A task that another has started learns of a dry run only from the variable.
  const dryRun = options.dryRun === true || process.env.NX_DRY_RUN === 'true';
  for (const upload of uploads) {
    const registry = options.registry || options.registries?.[upload.registry];
    const place = registry ? withoutPassword(registry) : `the default ${upload.registry} registry`;
    const outcomes = {
      published: (name: string): string =>
        `${dryRun ? 'Would publish' : 'Published'} ${name} to ${place}`,
      present: (name: string): string => `Skipped ${name}, which ${place} has already`,
    };
    await inScratch((scratch) =>
      upload.publish({
        packages: join(projectRoot, outputFolder(upload.language, 'package')),
        ...{ projectRoot, workspaceRoot, registry, dryRun, scratch, log },
        ...{ tag: options.tag, access: options.access, otp: options.otp?.toString() },
        report: (name, outcome) => log(outcomes[outcome](name)),
      }),
    );
  }
}

/** `registries` wins over a `registry` that the workspace sets for its npm packages, but not over the flag. */
function withOwnRegistries(options: PublishOptions, { context }: Task): PublishOptions {
  const tasks = Object.values(context.taskGraph?.tasks ?? {});
  const isFlag = tasks.some(({ overrides }) => at(overrides, 'registry'));
  return options.registries && !isFlag ? { ...options, registry: undefined } : options;
}

/** Throws rather than let a package go to a registry that the options did not mean. */
function uploadsOf(options: PublishOptions, { context, projectName }: Task): Upload[] {
  const project = context.projectsConfigurations.projects[projectName] ?? { root: '' };
  checkHasOneVersion(projectName, project);
  const all = targetsOf(project, 'package').flatMap((target): Upload[] => {
    const publisher = at(entryOf(context.root, target.plugin, 'publish'), 'publisher');
    const language = languageOf(project, target);
    return publisher ? [{ ...(publisher as Publisher), language, target: target.name }] : [];
  });
  const languages = all.map(({ language }) => language);
  const chosen = options.languages ?? languages;
  const unknown = chosen.find((each) => !languages.includes(each));
  if (unknown !== undefined) {
    throw failure(`${quote(projectName)} has no ${quote(unknown)} package to publish`, {
      hint: suggest(unknown, languages),
    });
  }

  const uploads = all.filter(({ language }) => chosen.includes(language));
  const kinds = [...new Set(uploads.map(({ registry }) => registry))];
  const see = 'releasing.md#publishing';
  if (options.registry && kinds.length > 1) {
    throw failure(`\`registry\` is one address, but the packages are for ${kinds.join(' and ')}`, {
      hint: `choose with \`--languages=${uploads.at(-1)?.language ?? ''}\`, or give each its own in \`registries\``,
      see,
    });
  }
  const unnamed = !options.registry && kinds.find((kind) => !options.registries?.[kind]);
  if (options.registries && unnamed) {
    throw failure(`\`registries\` names none for ${quote(unnamed)}`, {
      hint: 'add one, or leave its packages out of `languages`',
      see,
    });
  }
  return uploads;
}

/** Not by `dependsOn`: Nx drops that when given `--projects`, and old packages would be uploaded. */
async function buildPackages(uploads: readonly Upload[], task: Task): Promise<void> {
  const args = [
    ...['run-many', '--output-style=static', `--projects=${task.projectName}`],
    ...uploads.map(({ target }) => `--targets=${target}`),
    ...(task.configuration ? [`--configuration=${task.configuration}`] : []),
  ];
  if ((await runNx(task.workspaceRoot, args, { inherit: true })).ok) return;
  throw failure(`a package of ${quote(task.projectName)} was not built, so none was published`);
}

function withoutPassword(registry: string): string {
  return registry.replace(/\/\/[^/]*@/, '//');
}

const releasePublish: PromiseExecutor<PublishOptions> = executor(publish);
export default releasePublish;
