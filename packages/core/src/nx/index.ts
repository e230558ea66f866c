export { batchExecutor, type BatchExecutor } from './batch';
export { allProjects, chosenProject, createFiles, type Project } from './generate';
export { initGenerator, type InitOptions } from './init';
export { bindWork, boundModules, languageWork, searchFirst, type LanguageTask } from './language';
export type { KernelModule } from './layout';
export { checkingOptions } from './options';
export { executor, type Task, type Work } from './task';
