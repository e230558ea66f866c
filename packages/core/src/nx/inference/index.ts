// Nx loads this for every command, so it must stay light: no zod, no devkit, no process.
export type { KernelModule } from '../layout';
export type { Input, ProbeRequest } from './inputs';
export {
  inferLanguage,
  type LanguageOptions,
  type LanguageSpec,
  type StageSpec,
} from './language-targets';
export { pythonInputs, type InputContext, type TargetName } from './nodes';
export type { KernelProject } from './projects';
