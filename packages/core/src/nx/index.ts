export { initGenerator, type InitOptions } from './init';
export { bindWork, boundModules, languageWork, searchFirst, type LanguageTask } from './language';
export type { KernelModule } from './layout';
export { batchExecutor, executor, type BatchExecutor, type Task, type Work } from './task';
