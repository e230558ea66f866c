export { readBinary, type Binary } from './linker/binaries';
export { bindFiles, type BindOptions, type NativeBuilder } from './bind';
export { generateBindings, type Bindings } from '../print/bindings';
export { buildKernel, type BuildOptions, type BuiltKernel } from './build';
export { embeddedFrom } from './embedded';
export { cached } from './system/cache';
export { compileLibrary, type CompileOptions } from './compiler/compile';
export { findCompiler } from './compiler/compiler';
export {
  inScratch,
  readFolder,
  readTextFile,
  replaceFolder,
  shown,
  writeFiles,
  type OutputFile,
} from './system/files';
export {
  CC_HINT,
  ccCommand,
  CXX_HINT,
  cxxCommand,
  LINKER,
  LINKER_HINT,
  wordsOf,
  type PythonChoice,
} from './system/host';
export { compileDll, type DllOptions } from './linker/dll';
export { compileC } from './linker/zig';
export { forAll } from '../model/for-all';
export { loadSource, loadSourceFor } from './modules';
export { cIncludes, sharedC } from './shared-c';
export { platformFor, runOn, type Platform } from './system/emulator';
export { platformOfTriple } from './system/platform';
export { findPython, managedPython, workspacePython } from './system/python';
export {
  endingOf,
  programFailure,
  run,
  runChecked,
  type RunOptions,
  type RunResult,
} from './system/run';
export { compilerVersion } from './compiler/versions';
export {
  aboutOf,
  bindingsOf,
  nativeShipments,
  type PackageJob,
  type Packager,
  type Shipment,
} from './package';
