export { readBinary, type Binary } from './binaries';
export {
  bindFiles,
  generateBindings,
  type Bindings,
  type BindOptions,
  type NativeBuilder,
} from './bind';
export { buildKernel, type BuildOptions, type BuiltKernel } from './build';
export { cached } from './cache';
export { compileLibrary, type CompileOptions } from './compile';
export { findCompiler } from './compiler';
export {
  inScratch,
  readFolder,
  readTextFile,
  replaceFolder,
  shown,
  writeFiles,
  type OutputFile,
} from './files';
export { CXX_HINT, cxxCommand, LINKER, LINKER_HINT, wordsOf, type PythonChoice } from './host';
export { forAll, loadSource } from './modules';
export { findPython, managedPython } from './python';
export { endingOf, programFailure, run, runChecked, type RunOptions, type RunResult } from './run';
