export { batchExecutor, type BatchExecutor } from './batch';
export { projectsMeetingIn, testExecutor, type ConsumerTask } from './consumer';
export { consumerGenerator, type Consumer, type ConsumerOptions } from './consumer-generator';
export { chosenProject, refuseExisting, type Project } from './generate';
export type { PackageTest, PackageTestJob } from './generators/ci-workflow/platforms';
export { initGenerator, type InitOptions } from './init';
export {
  archivesFor,
  bindWork,
  boundModules,
  checkHasArchives,
  languageWork,
  searchFirst,
  type LanguageTask,
  type LinkOptions,
} from './language';
export { modulesOf, outputFolder, platformFolder, type KernelModule } from './layout';
export { checkingOptions } from './options';
export {
  packageWork,
  shippingWork,
  type PackageOptions,
  type PackageTask,
  type PlatformsOption,
} from './package';
export { compileFlagsFile, programTests, type ProgramOptions, type ProgramSpec } from './programs';
export type { Publisher, PublishJob } from './release/publisher';
export { executor, type Task, type Work } from './task';
