import type { ProjectConfiguration, TargetConfiguration, TargetDependencyConfig } from '@nx/devkit';
import { packageAt } from '../../toolchain/system/packages';
import { withConsumers } from './consumers';
import { declaredValues, type TargetIdentity } from './declared';
import { codeInputs, probeInput, type Input, type ProbeRequest } from './inputs';
import type { ConsumerSpec } from './manifests';
import { nxFeatures, probingIgnored } from './older-nx';
import { findProjects, globFor, type KernelProject } from './projects';
import { languagesIn } from './target-names';
import { inputsToFollow } from './usual-targets';
import type { CreateNodes, CreateNodesContext } from './nx-types';

/** A plugin option that names a target; `false` leaves the target out. */
export type TargetName = string | false;

/** What a target's inputs may depend on. */
export interface InputContext {
  readonly project: KernelProject;
  readonly probe: (...request: ProbeRequest) => Input;
  /** The values that the workspace gives one of this target's options; undefined is "unset". */
  readonly declared: (option: string) => unknown[];
  /** @internal The same, for another target of the plugin. */
  readonly declaredFor: (target: TargetIdentity, option: string) => unknown[];
}

export interface TargetSpec {
  readonly name: TargetName;
  /** The executor's name within the plugin's package. */
  readonly executor: string;
  /** @internal The executor is core's, whichever plugin asks for the target. */
  readonly isOfCore?: boolean;
  readonly description: string;
  /** @internal */
  readonly settings?: Pick<
    TargetConfiguration,
    'options' | 'configurations' | 'defaultConfiguration'
  >;
  /** @internal Says whether its result may be cached, as it may by default. */
  readonly isCached?: (context: InputContext) => boolean;
  readonly dependsOn?: readonly (TargetName | TargetDependencyConfig)[];
  /** The plugin's own code is added to these. */
  readonly inputs: (context: InputContext) => readonly Input[];
  /** Relative to the project's folder. */
  readonly outputs?: readonly string[];
  /** The name of each module's file in the outputs, with `*` for the module's. */
  readonly moduleFile?: string;
  readonly exampleOptions?: Readonly<Record<string, unknown>>;
}

export interface ProjectSpec {
  readonly targets: readonly TargetSpec[];
  /** Additions to targets that others define. */
  readonly additions?: Readonly<Record<string, TargetConfiguration>>;
  /** @internal Those of the additions that `nx affected` must select along with what they wait for. */
  readonly followers?: readonly (TargetName | undefined)[];
  readonly metadata?: ProjectConfiguration['metadata'];
  readonly release?: ProjectConfiguration['release'];
}

/** The package that has a target's executor, and the inputs that stand for its code. */
interface Owner {
  readonly name: string;
  readonly code: readonly Input[];
}

function ownerOf(folder: string, workspaceRoot: string): Owner {
  const found = packageAt(folder);
  return { name: found.name, code: codeInputs(workspaceRoot, found) };
}

/** Gives each kernel project, and each consumer, the cached targets of the package that holds `folder`. */
export function inferTargets<Options>(
  folder: string,
  describe: (
    project: KernelProject,
    options: Partial<Options>,
    context: CreateNodesContext,
  ) => ProjectSpec,
  consumers?: { readonly language: string; readonly spec: ConsumerSpec },
): CreateNodes<Partial<Options>> {
  return [
    consumers ? globFor(consumers.spec.manifest) : globFor(),
    (files, options, context) => {
      const plugin = ownerOf(folder, context.workspaceRoot);
      const core = ownerOf(__dirname, context.workspaceRoot);
      const probe = sharedProbes(context.workspaceRoot);
      const nxHas = nxFeatures(context.workspaceRoot);
      const kernels = findProjects(files, context.workspaceRoot);
      const projects = consumers
        ? withConsumers(
            kernels,
            files,
            [consumers.language, ...languagesIn(context.nxJsonConfiguration)],
            consumers.spec,
            context.workspaceRoot,
          )
        : kernels;
      return projects.map((project) => {
        const {
          targets: specs,
          additions,
          followers = [],
          ...rest
        } = describe(project, options ?? {}, context);
        const targets: Record<string, TargetConfiguration> = { ...additions };
        for (const spec of specs) {
          if (spec.name === false) continue;
          const owner = spec.isOfCore ? core : plugin;
          const identify = ({ name, executor }: TargetIdentity): TargetIdentity => ({
            name,
            executor: `${owner.name}:${executor}`,
          });
          const identity = identify({ name: spec.name, executor: spec.executor });
          const given: InputContext = {
            project,
            probe,
            declared: (option) => declaredValues(option, identity, project, context),
            declaredFor: (other, option) =>
              declaredValues(option, identify(other), project, context),
          };
          const inputs = spec.inputs(given);
          const own = nxHas('includeIgnored') ? inputs : probingIgnored(inputs, { project, probe });
          targets[spec.name] = {
            ...toTarget(spec, identity, project, [...own, ...owner.code]),
            cache: spec.isCached?.(given) ?? true,
          };
        }
        for (const follower of followers.flatMap((each) => (each && additions?.[each]) || [])) {
          const parts = (follower.dependsOn ?? []).flatMap(
            (each) => targets[typeof each === 'string' ? each : each.target] ?? [],
          );
          if (nxHas('selectsTasks')) follower.inputs = inputsToFollow(parts);
        }
        const { root, name, file } = project;
        const configuration = { name, ...rest, targets };
        return [file, { projects: { [root]: configuration } }] as const;
      });
    },
  ];
}

/** Most projects ask for the same few probes, so each is spelt only once. */
function sharedProbes(workspaceRoot: string): InputContext['probe'] {
  const known = new Map<string, Input>();
  return (...request) => {
    const key = request.join('\0');
    const input = known.get(key) ?? probeInput(workspaceRoot, request);
    known.set(key, input);
    return input;
  };
}

function toTarget(
  spec: TargetSpec,
  { name, executor }: TargetIdentity,
  project: KernelProject,
  inputs: Input[],
): TargetConfiguration {
  return {
    executor,
    ...spec.settings,
    dependsOn: (spec.dependsOn ?? []).filter((each) => each !== false),
    inputs,
    outputs: [...new Set(spec.outputs)].map((path) => `{projectRoot}/${path}`),
    metadata: {
      description: spec.description,
      technologies: ['ea'],
      ...(spec.moduleFile && { eaModuleFile: spec.moduleFile }),
      help: {
        command: `npx nx run ${project.name}:${name} --help`,
        example: { options: spec.exampleOptions ?? {} },
      },
    },
  };
}

/** The declared values of an option that holds a path, with `''` for "unset". */
export function declaredPaths({ declared }: InputContext, option: string): string[] {
  return declared(option).map((value) => (typeof value === 'string' ? value : ''));
}
