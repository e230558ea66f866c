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
  type Problem,
  type TextFile,
} from './model/diagnostic';
export { I64, negate, type Binary, type Comparison, type Expression } from './model/expression';
export { archiveFileName, CPU_ERROR_SYMBOL, linkedSymbol, type Link } from './model/linking';
export { LIMITS } from './model/limits';
export {
  formatLiteral,
  type Condition,
  type Export,
  type Expr,
  type Guard,
  type Literal,
  type Module,
  type Param,
  type Reference,
  type Struct,
} from './model/module';
export { isReservedInEa, moduleName, suggest } from './model/names';
export { printComparison, printExpression, type Notation } from './model/print-expression';
export { readMetadata } from './model/read-metadata';
export { RECORD, type FaultKind } from './model/twins';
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

export { readAndProve as readSource } from './sizes';
export type { SourceOptions, SourceReading } from './source/read-source';

export { formsOf, planFor, planModule, wrappersOf } from './plan';
export { FAULTS, NO_ARRAY, type Fault, type FaultDetail } from './plan/faults';
export { elementSize, fieldsOf, numbersIn } from './plan/elements';
export { planGradients, type GradientPlan, type GradientSource } from './plan/gradient';
export type * from './plan/plan';
export { review, type ReviewOptions } from './plan/review';
export { localsOf } from './plan/steps';
export type {
  Allocation,
  Argument,
  InputCopy,
  Operand,
  Refusal,
  Step,
  TwinCall,
  Value,
} from './plan/steps';

export { cInteger, cResultType, cString, cType } from './print/c';
export { cComment, cLiteral, cRawType, cStruct } from './print/c-declarations';
export { isReservedInC } from './print/c-reserved';
export { commaList, indented, render, separated, type Code, type Layout } from './print/code';
export type { GeneratedFile, GenerateOptions, Language } from './print/language';
export { Namer } from './print/namer';
export { helpersFor, type Helper } from './print/support';
export { docLines, wrap } from './print/text';
export { printToml } from './print/toml';
export { generatedNotice, moduleSummary, parameterSubject } from './print/wording';
