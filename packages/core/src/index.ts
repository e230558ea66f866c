// The pure part of core: it touches no file, starts no process and loads no Nx.

export type { Reading } from './model/build';
export {
  EaError,
  failure,
  formatDiagnostic,
  quote,
  type Complaint,
  type Diagnostic,
  type Finding,
  type Note,
  type Problem,
  type TextFile,
} from './model/diagnostic';
export { I64, negate, type Binary, type Comparison, type Expression } from './model/expression';
export {
  archiveFileName,
  archiveNames,
  libraryNames,
  platformNamed,
  PLATFORMS,
  type BySystem,
  type Platform as BuildPlatform,
} from './model/platform';
export { CPU_ERROR_SYMBOL, linkedSymbol, type Link } from './model/linking';
export { LIMITS } from './model/limits';
export {
  formatLiteral,
  type Condition,
  type Export,
  type Expr,
  type Guard,
  type GuardMode,
  type Literal,
  type Module,
  type Param,
  type Reference,
  type Struct,
} from './model/module';
export { isReservedInEa, moduleName, suggest } from './model/names';
export { printComparison, printExpression, type Notation } from './model/print-expression';
export { readMetadata } from './model/read-metadata';
export { FILE_STEP, RECORD, type FaultKind } from './model/twins';
export {
  byteSize,
  isIntegerType,
  rangeOf,
  type IntegerType,
  type PrimitiveType,
  type ScalarType,
  type Type,
} from './model/types';
export { writeMetadata } from './model/write-metadata';

export { readAndProve as readSource } from './pipeline';
export type { SourceOptions, SourceReading } from './source/read-source';

export { formsOf, planFor, planModule, planWithStacks, wrappersOf } from './plan';
export { FAULTS, NO_ARRAY, type Fault, type FaultDetail } from './plan/faults';
export { elementSize, fieldPath, fieldsOf, numbersIn } from './plan/elements';
export { planGradients, type GradientPlan, type GradientSource } from './plan/gradient';
export { chunksOf, type Chunks } from './plan/parallel/chunks';
export type * from './plan/plan';
export { rawFunctionsOf, type RawFunction } from './plan/raw-functions';
export { review, type ReviewOptions } from './plan/review';
export { rowRankOf, STACK_MESSAGES, type StackDetail, type StackMessage } from './plan/stacks';
export { deferrableSteps } from './plan/tracing';
export { localsOf, recordOf } from './plan/steps';
export type {
  Allocation,
  Argument,
  Clearing,
  InputCopy,
  Operand,
  Refusal,
  Step,
  TwinCall,
  Value,
} from './plan/steps';

export { cInteger, cResultType, cString, cType } from './print/c';
export {
  cBySystem,
  cComment,
  cLiteral,
  cRawFunction,
  cRawNotes,
  cRawType,
  cSharedStruct,
  cStruct,
  cWrapperComment,
} from './print/c-declarations';
export { C_LAYOUT, cNamesIn, cPacked, cStringPieces } from './print/c-layout';
export { folderMacro, isLikelyMacro, popMacros, pushMacros, withoutMacros } from './print/c-macros';
export { cFaultArray, cFaultFormats, cFormat, type Formatted } from './print/c-messages';
export { isReservedInC, isReservedInCpp, isSystemHeader } from './print/c-reserved';
export {
  cAnyOverlap,
  cCheck,
  cChooseTwin,
  cIf,
  cSpelling,
  type ArrayPair,
  type CParts,
  type CSpelling,
} from './print/c-steps';
export {
  commaList,
  indented,
  laidOut,
  render,
  separated,
  type Code,
  type Layout,
} from './print/code';
export {
  functionSection,
  listFunctions,
  plainSignature,
  rawOnlyNote,
  type FormSpelling,
  type Listed,
} from './print/contents';
export type { EmbeddedLibrary, GeneratedFile, GenerateOptions, Language } from './print/language';
export { Namer } from './print/namer';
export { ROWS_HEADER } from './print/rows';
export { cHelpersIn, helpersFor, type CHelper, type Helper } from './print/support';
export { fillTemplate } from './print/template';
export { docLines, wrap } from './print/text';
export { printToml } from './print/toml';
export { generatedNotice, moduleSummary, parameterSubject } from './print/wording';
