import { join } from 'node:path';
import { packageAt } from '../../toolchain/system/packages';
import { existsSync } from 'node:fs';
import { isLinux } from '../../toolchain/system/linux';
import { VERSION_FILE } from '../../toolchain/system/version';
import { outputFolder, type Stage } from '../layout';
import { neededTasks, outsideInputs, ownTargets, withScripts } from './consumer-targets';
import { coreOptions } from './core-targets';
import { declaredValues } from './declared';
import type { Input } from './inputs';
import type { ConsumerSpec } from './manifests';
import {
  inferTargets,
  type ProjectSpec,
  type InputContext,
  type TargetName,
  type TargetSpec,
} from './nodes';
import { platformTargets } from './platform-targets';
import type { KernelProject } from './projects';
import { languagesIn } from './target-names';
import { testInputs } from './test-inputs';
import { lintTargets, waiting } from './usual-targets';
import type { CreateNodes, CreateNodesContext } from './nx-types';

/** A language plugin's options in `nx.json`. */
export type LanguageOptions = Readonly<Record<`${Stage}TargetName`, TargetName>>;

export interface StageSpec {
  readonly description: string;
  /** What the stage hashes besides its usual inputs: as a rule, its toolchain. */
  readonly inputs?: (context: InputContext) => readonly Input[];
  /** Which outputs of the tasks before it the stage reads, if fewer than usual: a glob. */
  readonly reads?: string;
  /** Of `test`: the endings of the sources that it may read among other languages' tests, if not all. */
  readonly borrows?: readonly string[];
  /** The file that it writes for a module. Core removes that once the module is gone. */
  readonly fileOf?: (module: string) => string;
}

/** Each stage that is given becomes the target `<stage>-<name>`, run by the executor `<stage>`. */
export interface LanguageSpec extends Partial<Readonly<Record<Stage, StageSpec>>> {
  readonly name: string;
  /** Any folder inside the plugin's package: pass `__dirname`. */
  readonly folder: string;
  readonly bind: StageSpec;
  /** The platforms whose libraries `bind` reads, from `platformFolder`. */
  readonly platforms?: readonly string[];
  /** Gives the `test` target to the projects that use the bindings, too. */
  readonly consumers?: ConsumerSpec;
}

const ALL_BUILT: Input = { dependentTasksOutputFiles: '**/*', transitive: true };

const USUAL_INPUTS: Record<Stage, readonly Input[]> = {
  bind: [{ dependentTasksOutputFiles: '**/*.ea.json' }],
  native: [{ dependentTasksOutputFiles: '**/*' }],
  test: [ALL_BUILT],
  package: ['{projectRoot}/package.json', `{projectRoot}/${VERSION_FILE}`, ALL_BUILT],
};

/** The `createNodes` of a language plugin. */
export function inferLanguage(language: LanguageSpec): CreateNodes<Partial<LanguageOptions>> {
  let plugin: string | undefined;
  return inferTargets<LanguageOptions>(
    language.folder,
    (project, options, context) =>
      describe(
        { ...language, plugin: (plugin ??= packageAt(language.folder).name) },
        project,
        options,
        context,
      ),
    language.consumers && { language: language.name, spec: language.consumers },
  );
}

function narrowed(inputs: readonly Input[], reads: string | undefined): Input[] {
  return inputs.map((input) =>
    reads && typeof input === 'object' && 'dependentTasksOutputFiles' in input
      ? { ...input, dependentTasksOutputFiles: reads }
      : input,
  );
}

function describe(
  language: LanguageSpec & { readonly plugin: string },
  project: KernelProject,
  options: Partial<LanguageOptions>,
  context: CreateNodesContext,
): ProjectSpec {
  const { modules, consumes } = project;
  // Its files are only there to be included. Tests that have lost their last export stay, to fail.
  const tests = join(context.workspaceRoot, project.root, 'tests', language.name);
  if (modules.length === 0 && !consumes && !existsSync(tests)) return { targets: [] };
  const nameOf = (stage: Stage): TargetName =>
    language[stage] ? (options[`${stage}TargetName`] ?? `${stage}-${language.name}`) : false;
  const bound = modules.length > 0 ? [nameOf('bind'), nameOf('native')] : [];
  const needed = consumes
    ? neededTasks(consumes, { language: language.name, nameOf }, context)
    : [];
  const core = coreOptions(context);
  const packaging = { name: nameOf('package') || '', executor: `${language.plugin}:package` };
  const shipped = packaging.name ? declaredValues('platforms', packaging, project, context) : [];
  const isAlwaysNamed = shipped.every((each) => Array.isArray(each) && each.length > 0);
  const compiling = (names: readonly unknown[]): TargetSpec[] =>
    platformTargets(names, core.compileTargetName || '', project, context);
  const forBind = compiling(language.platforms ?? []);
  const forPackage = compiling([...(language.platforms ?? []), ...shipped.flat()]);
  const dependencies: Record<Stage, TargetSpec['dependsOn']> = {
    bind: [core.emitMetadataTargetName, ...forBind.map(({ name }) => name)],
    native: [nameOf('bind')],
    test: [...bound, ...needed],
    package: [...(isAlwaysNamed ? [] : bound), ...forPackage.map(({ name }) => name)],
  };
  const ofTests = (given: InputContext): Input[] => [
    ...testInputs(
      given,
      language.name,
      languagesIn(context.nxJsonConfiguration),
      language.test?.borrows,
    ),
    ...(consumes ? outsideInputs(consumes) : []),
  ];
  const stages: Stage[] = modules.length > 0 ? ['bind', 'native', 'test', 'package'] : ['test'];
  const own = stages.map((stage): TargetSpec => ({
    name: nameOf(stage),
    executor: stage,
    description: language[stage]?.description ?? '',
    dependsOn: dependencies[stage],
    inputs: (given) => [
      ...narrowed(USUAL_INPUTS[stage], language[stage]?.reads),
      ...(stage === 'test' ? ofTests(given) : []),
      // Whichever versions of the tools pack a named platform's libraries, the package does the same.
      ...(language[stage]?.inputs?.(given) ?? []).filter(
        (input) =>
          !(
            stage === 'package' &&
            isAlwaysNamed &&
            typeof input === 'object' &&
            'runtime' in input
          ),
      ),
    ],
    outputs: stage === 'test' ? [] : [outputFolder(language.name, stage)],
    moduleFile: language[stage]?.fileOf?.('*'),
  }));
  // A kernel project has core's.
  const lint =
    modules.length > 0 ? { targets: [], waits: [] } : lintTargets(core, project, context);
  const build = core.buildTargetName ?? (project.isUsedByNpm ? 'build' : false);
  const { plugins = [] } = context.nxJsonConfiguration;
  const folder = join(context.workspaceRoot, project.root);
  const inferred = (consumes && language.consumers?.inferredTargets?.(folder, plugins)) ?? [];
  const additions = waiting([
    // A binding does without its fast path, which only Linux can compile.
    [build, [...(isLinux() ? bound : bound.slice(0, 1)), ...needed]],
    [core.testTargetName, [nameOf('test')]],
    ...[...ownTargets(project), ...(project.scripts ?? []), ...inferred].map(
      (name) => [name, needed] as const,
    ),
    ...lint.waits,
  ]);
  return {
    targets: [...own, ...forPackage, ...lint.targets],
    additions: withScripts(additions, project),
    followers: [core.testTargetName],
    metadata: consumes && { eaConsumes: { [language.name]: consumes } },
  };
}
