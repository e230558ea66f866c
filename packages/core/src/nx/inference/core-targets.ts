import { isNative } from '../../model/cpus';
import { metadataFileName } from '../../model/names';
import { archiveFileName, libraryFileName } from '../../model/platform';
import { findPlatform, isHost, platformOfTriple } from '../../toolchain/system/platform';
import { CORE_PLUGIN, LIBRARY_FOLDER, type KernelMetadata } from '../layout';
import type { Input } from './inputs';
import { declaredPaths, type InputContext, type ProjectSpec, type TargetName } from './nodes';
import type { CreateNodesContext } from './nx-types';
import type { KernelProject } from './projects';

export interface CoreOptions {
  readonly compileTargetName: TargetName;
  readonly emitMetadataTargetName: TargetName;
  readonly verifyTargetName: TargetName;
}

const CORE_DEFAULTS: CoreOptions = {
  compileTargetName: 'compile',
  emitMetadataTargetName: 'emit-metadata',
  verifyTargetName: 'verify',
};

/** Without this, outputs would be inputs in a workspace that does not ignore `dist`. */
export const NOT_OUTPUTS = '!{projectRoot}/dist/**/*';

/** It chooses which of a library's builds runs, so a task that calls a kernel depends on it. */
export const CPU_CAP = { env: 'EA_CPU' };

export function coreTargets({ modules }: KernelProject, given: Partial<CoreOptions>): ProjectSpec {
  const options = { ...CORE_DEFAULTS, ...given };
  const each = (file: (module: string) => string): string[] =>
    modules.map(({ name }) => `${LIBRARY_FOLDER}/${file(name)}`);
  const archives = modules.flatMap(({ kind, name }) =>
    kind === 'source' ? `${LIBRARY_FOLDER}/${archiveFileName(libraryFileName(name))}` : [],
  );
  const ea: KernelMetadata = { modules };
  return {
    metadata: { technologies: ['ea'], ea },
    targets: [
      {
        name: options.compileTargetName,
        executor: 'compile',
        description: 'Compile each Eä kernel into a shared library.',
        inputs: compileInputs,
        outputs: [...each(libraryFileName), ...archives],
        exampleOptions: { cpu: 'x86-64-v3' },
      },
      {
        name: options.emitMetadataTargetName,
        executor: 'emit-metadata',
        description: "Write each kernel's interface as a .ea.json file.",
        dependsOn: [options.compileTargetName],
        inputs: (context) => metadataInputs(context, options.compileTargetName),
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
    ],
  };
}

function kernelInputs({ project: { links }, probe }: InputContext): Input[] {
  const files = ['{projectRoot}/**/*.ea', '{projectRoot}/**/*.ea.json', NOT_OUTPUTS];
  // Nx does not notice an edit to the file behind a link.
  return links.length > 0 ? [...files, probe('files', ...links)] : files;
}

/** The architecture chooses among `#[cfg]` branches, and the compiler's version and `guards` what is proven. */
function metadataInputs(context: InputContext, compile: TargetName): Input[] {
  const other = compile !== false && { name: compile, executor: 'compile' };
  const values = ['compiler', 'targetTriple', 'guards'].flatMap((option) =>
    other ? context.declaredFor(other, option) : [],
  );
  // A configuration may choose them too, so only the library knows which were used.
  const chosen = values.some((value) => value !== undefined);
  const libraries = chosen
    ? [{ dependentTasksOutputFiles: `**/*${platformOfTriple().files.library}` }]
    : [];
  // The task warns of a kernel that git ignores, so a new one must make it run.
  const names = context.probe('kernels', context.project.root);
  return [...kernelInputs(context), names, context.probe('dialect'), ...libraries];
}

function compileInputs(context: InputContext): Input[] {
  const { project, probe, declared } = context;
  // Libraries are commonly ignored by git, which would hide them from the hash.
  const prebuilt = project.modules.flatMap((module) =>
    module.kind === 'prebuilt'
      ? [{ fileset: `{projectRoot}/${module.library}`, includeIgnored: true }]
      : [],
  );
  const files = [...kernelInputs(context), ...prebuilt];
  if (prebuilt.length === project.modules.length) return files;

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
export function coreOptions({ nxJsonConfiguration: { plugins } }: CreateNodesContext): CoreOptions {
  const entry = plugins?.find((each) => typeof each !== 'string' && each.plugin === CORE_PLUGIN);
  const given = typeof entry === 'object' ? (entry.options as Partial<CoreOptions>) : {};
  return { ...CORE_DEFAULTS, ...given };
}
