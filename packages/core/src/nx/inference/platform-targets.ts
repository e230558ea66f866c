// The targets that compile for a platform by its name. Their keys hold no fact of the machine, so a
// Mac finds in the remote cache what Linux has built.
import { PLATFORMS } from '../../model/platform';
import { platformFolder, platformTarget } from '../layout';
import { declaredValues, emptyConfigurations } from './declared';
import { globOf, type Input } from './inputs';
import type { InputContext, TargetSpec } from './nodes';
import type { CreateNodesContext } from './nx-types';
import type { KernelProject } from './projects';

/** Without this, outputs would be inputs in a workspace that does not ignore `dist`. */
export const NOT_OUTPUTS = '!{projectRoot}/dist/**/*';

const OWN_TOOLS = ['EA_COMPILER', 'EA_ZIG'];

/** Whether the environment names other tools than the pinned ones, which core's code stands for. */
export function hasOwnTools(): boolean {
  return OWN_TOOLS.some((name) => process.env[name]);
}

/** A name that is no platform's is left for the task that has it to refuse. */
export function platformTargets(
  names: readonly unknown[],
  compile: string,
  project: KernelProject,
  context: CreateNodesContext,
): TargetSpec[] {
  // They take what they do not set from this one.
  const model = { name: compile, executor: '@ea/core:compile' };
  const platforms = project.modules.length > 0 ? PLATFORMS : [];
  return platforms
    .filter(({ name }) => names.includes(name))
    .map(({ name }) => ({
      name: platformTarget(name),
      executor: 'compile-platform',
      isOfCore: true,
      description: `Compile each Eä kernel for ${name}.`,
      settings: { options: { platform: name }, ...emptyConfigurations(model, project, context) },
      inputs: (given) =>
        portableInputs(given, [
          ...given.declared('compiler'),
          ...declaredValues('compiler', model, project, context),
        ]),
      outputs: [platformFolder(name)],
      exampleOptions: { optLevel: 2 },
    }));
}

/** All that decides what is compiled for a named platform, given the values of `compiler`. */
export function portableInputs(context: InputContext, compilers: readonly unknown[]): Input[] {
  const own = [...new Set(compilers)].filter((each) => typeof each === 'string');
  return [
    ...moduleInputs(context),
    ...OWN_TOOLS.map((env) => ({ env })),
    ...(hasOwnTools() ? [context.probe('compiler', '')] : []),
    ...(own.length > 0 ? [context.probe('files', ...own)] : []),
  ];
}

export function kernelInputs({ project: { links, includes }, probe }: InputContext): Input[] {
  const files = ['{projectRoot}/**/*.ea', '{projectRoot}/**/*.ea.json', NOT_OUTPUTS];
  // Nx does not notice an edit to the file behind a link.
  const unseen = [...links, ...(includes?.unseen ?? [])];
  return [
    ...files,
    ...(includes?.paths ?? []).map(globOf),
    ...(unseen.length > 0 ? [probe('files', ...unseen)] : []),
  ];
}

/** Those, and the prebuilt libraries. Git commonly ignores them, which would hide them from the hash. */
export function moduleInputs(context: InputContext): Input[] {
  const prebuilt = context.project.modules.flatMap((module) =>
    module.kind === 'prebuilt'
      ? [{ fileset: `{projectRoot}/${module.library}`, includeIgnored: true }]
      : [],
  );
  return [...kernelInputs(context), ...prebuilt];
}
