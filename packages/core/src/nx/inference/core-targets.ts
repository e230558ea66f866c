import { isNative } from '../../model/cpus';
import { metadataFileName } from '../../model/names';
import { binaryNames } from '../../model/platform';
import { isLinux } from '../../toolchain/system/linux';
import { findPlatform, isHost, runningPlatform } from '../../toolchain/system/platform';
import { CORE_PLUGIN, LIBRARY_FOLDER, platformTarget, type KernelMetadata } from '../layout';
import type { Input } from './inputs';
import { declaredPaths, type InputContext, type ProjectSpec, type TargetName } from './nodes';
import type { CreateNodesContext } from './nx-types';
import { kernelInputs, moduleInputs, portableInputs } from './platform-targets';
import type { KernelProject } from './projects';
import { releaseOf } from './release';
import { lintTargets, waiting } from './usual-targets';

export interface CoreOptions {
  readonly compileTargetName: TargetName;
  readonly emitMetadataTargetName: TargetName;
  readonly verifyTargetName: TargetName;
  /** These run every language's bindings, their tests, and the check. Each is off unless it is named. */
  readonly buildTargetName?: TargetName;
  readonly testTargetName?: TargetName;
  readonly lintTargetName?: TargetName;
}

export const CORE_DEFAULTS: CoreOptions = {
  compileTargetName: 'compile',
  emitMetadataTargetName: 'emit-metadata',
  verifyTargetName: 'verify',
};

/** It chooses which of a library's builds runs, so a task that calls a kernel depends on it. */
export const CPU_CAP = { env: 'EA_CPU' };

export function coreTargets(
  project: KernelProject,
  given: Partial<CoreOptions>,
  context: CreateNodesContext,
): ProjectSpec {
  const { modules } = project;
  const options = { ...CORE_DEFAULTS, ...given };
  const each = (files: (module: string) => string | string[]): string[] =>
    modules.flatMap(({ name }) => files(name)).map((file) => `${LIBRARY_FOLDER}/${file}`);
  // Only what Nx leaves out of a project's hash may depend on the machine: not options, nor outputs.
  const running = isLinux() ? undefined : runningPlatform();
  const { compileTargetName: name } = options;
  const ofCompile =
    (context: InputContext): Declared =>
    (option) =>
      name === false ? [undefined] : context.declaredFor({ name, executor: 'compile' }, option);
  const { helpers, includes } = project;
  const ea: KernelMetadata = {
    modules,
    ...(helpers && { helpers }),
    ...(includes && { includes: includes.paths }),
  };
  const metadata = { technologies: ['ea'], ea };
  const lint = lintTargets(options, project, context);
  // Files that are only there to be included are checked, and nothing is built from them.
  if (modules.length === 0) {
    const followers = [options.lintTargetName];
    return { metadata, additions: waiting(lint.waits), followers, targets: lint.targets };
  }
  const { release, additions: publishing } = releaseOf(project, context);
  return {
    ...(release && { release }),
    metadata,
    additions: {
      ...publishing,
      ...waiting([[options.buildTargetName, [options.emitMetadataTargetName]], ...lint.waits]),
    },
    followers: [options.buildTargetName, options.lintTargetName],
    targets: [
      {
        name: options.compileTargetName,
        executor: 'compile',
        description: 'Compile each Eä kernel into a shared library.',
        dependsOn: running && [platformTarget(running.name)],
        isCached: ({ declared }) => isLinux() || isNamed(declared),
        inputs: compileInputs,
        outputs: each(binaryNames),
        exampleOptions: { cpu: 'x86-64-v3' },
      },
      {
        name: options.emitMetadataTargetName,
        executor: 'emit-metadata',
        description: "Write each kernel's interface as a .ea.json file.",
        dependsOn: [options.compileTargetName],
        // The libraries of several systems may lie side by side, and no key says which is meant.
        isCached: (context) =>
          systemsOf(ofCompile(context)).size === 1 && (isLinux() || isNamed(ofCompile(context))),
        inputs: (context) => metadataInputs(context, ofCompile(context)),
        outputs: each(metadataFileName),
        exampleOptions: { strict: true },
      },
      {
        name: options.verifyTargetName,
        executor: 'verify',
        description: 'Call each export against guard pages, to see that it keeps to its sizes.',
        dependsOn: [options.emitMetadataTargetName],
        inputs: () => [{ dependentTasksOutputFiles: '**/*', transitive: true }, CPU_CAP],
        exampleOptions: { timeLimit: 10 },
      },
      ...lint.targets,
    ],
  };
}

type Declared = InputContext['declared'];

/** Whether every run of `compile` is for a platform that has been named. */
function isNamed(declared: Declared): boolean {
  return !declared('platform').includes(undefined);
}

function systemsOf(declared: Declared): Set<string | undefined> {
  const targets = [...declared('platform'), ...(isNamed(declared) ? [] : declared('targetTriple'))];
  return new Set(targets.map((each) => findPlatform(each as string | undefined)?.system));
}

/** The architecture chooses among `#[cfg]` branches, and the compiler's version and `guards` what is proven. */
function metadataInputs(context: InputContext, declared: Declared): Input[] {
  const libraries = [{ dependentTasksOutputFiles: '**/*.{so,dll,dylib}' }];
  if (isNamed(declared) || !isLinux()) return [...kernelInputs(context), ...libraries];
  // A configuration may choose them too, so only the library knows which were used.
  const chosen = ['compiler', 'platform', 'targetTriple', 'guards']
    .flatMap(declared)
    .some((value) => value !== undefined);
  // The task warns of a kernel that git ignores, so a new one must make it run.
  const names = context.probe('kernels', context.project.root);
  return [...kernelInputs(context), names, context.probe('dialect'), ...(chosen ? libraries : [])];
}

function compileInputs(context: InputContext): Input[] {
  const { project, probe, declared } = context;
  if (isNamed(declared)) return portableInputs(context, declared('compiler'));
  const files = moduleInputs(context);
  if (!isLinux() || project.modules.every(({ kind }) => kind === 'prebuilt')) return files;

  const isForHost = declaredPaths(context, 'targetTriple').some((each) =>
    isHost(findPlatform(each || undefined)),
  );
  const native =
    isForHost && declared('cpu').some((cpu) => isNative([cpu ?? []].flat().map(String)));
  return [
    ...files,
    ...declaredPaths(context, 'compiler').map((path) => probe('compiler', path)),
    ...(native ? [probe('cpu')] : []),
  ];
}

/** Core's options as `nx.json` gives them, since other plugins' targets depend on core's. */
export function coreOptions({
  nxJsonConfiguration: { plugins },
}: Pick<CreateNodesContext, 'nxJsonConfiguration'>): CoreOptions {
  const entry = plugins?.find((each) => typeof each !== 'string' && each.plugin === CORE_PLUGIN);
  const given = typeof entry === 'object' ? (entry.options as Partial<CoreOptions>) : {};
  return { ...CORE_DEFAULTS, ...given };
}
