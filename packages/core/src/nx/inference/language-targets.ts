import type { CreateNodes } from '@nx/devkit';
import { outputFolder } from '../layout';
import { coreOptions, NOT_OUTPUTS } from './core-targets';
import type { Input } from './inputs';
import { inferTargets, type InputContext, type TargetName, type TargetSpec } from './nodes';

type Stage = 'bind' | 'native' | 'test' | 'package';

/** A language plugin's options in `nx.json`. */
export type LanguageOptions = Readonly<Record<`${Stage}TargetName`, TargetName>>;

export interface StageSpec {
  readonly description: string;
  /** What the stage hashes besides its usual inputs: as a rule, its toolchain. */
  readonly inputs?: (context: InputContext) => readonly Input[];
}

/** Each stage that is given becomes the target `<stage>-<name>`, run by the executor `<stage>`. */
export interface LanguageSpec extends Partial<Readonly<Record<Stage, StageSpec>>> {
  readonly name: string;
  /** Any folder inside the plugin's package: pass `__dirname`. */
  readonly folder: string;
  readonly bind: StageSpec;
}

const ALL_BUILT: Input = { dependentTasksOutputFiles: '**/*', transitive: true };

const USUAL_INPUTS: Record<Stage, readonly Input[]> = {
  bind: [{ dependentTasksOutputFiles: '**/*.ea.json' }],
  native: [{ dependentTasksOutputFiles: '**/*' }],
  // A test may read any file of its project, but it meets the kernels only as libraries.
  test: ['{projectRoot}/**/*', '!{projectRoot}/**/*.{ea,md}', NOT_OUTPUTS, ALL_BUILT],
  package: [ALL_BUILT],
};

/** The `createNodes` of a language plugin. */
export function inferLanguage(language: LanguageSpec): CreateNodes<Partial<LanguageOptions>> {
  return inferTargets<LanguageOptions>(language.folder, (_project, options, context) => {
    const nameOf = (stage: Stage): TargetName =>
      language[stage] ? (options[`${stage}TargetName`] ?? `${stage}-${language.name}`) : false;
    const dependencies: Record<Stage, TargetName[]> = {
      bind: [coreOptions(context).emitMetadataTargetName],
      native: [nameOf('bind')],
      test: [nameOf('bind'), nameOf('native')],
      package: [nameOf('bind'), nameOf('native')],
    };
    const targets = (['bind', 'native', 'test', 'package'] as const).map((stage): TargetSpec => ({
      name: nameOf(stage),
      executor: stage,
      description: language[stage]?.description ?? '',
      dependsOn: dependencies[stage],
      inputs: (given) => [...USUAL_INPUTS[stage], ...(language[stage]?.inputs?.(given) ?? [])],
      outputs: stage === 'test' ? [] : [outputFolder(language.name, stage)],
    }));
    return { targets };
  });
}
