// Nx loads this for every command, so it must stay light: no zod, no devkit, no process.
export type { KernelModule } from '../layout';
export { compileFlagsConsumers } from './compile-flags';
export { inferDependencies } from './consumer-targets';
export { inputsAbove, type Input, type ProbeRequest } from './inputs';
export { at, textAt } from '../../toolchain/system/json';
export {
  inferLanguage,
  type LanguageOptions,
  type LanguageSpec,
  type StageSpec,
} from './language-targets';
export type { ConsumerSpec, Manifest, Mention } from './manifests';
export type { InputContext, TargetName } from './nodes';
export type { CreateNodes } from './nx-types';
export type { KernelProject } from './projects';
export { pytestInputs, pythonInputs } from './python';
export { entriesOf, pathsInFaulty, readToml } from './toml';
