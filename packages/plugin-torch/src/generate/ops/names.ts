import { isReserved as isReservedInPython } from '@ea/plugin-python';

/** The words of torch's schema parser that Python lacks, and an argument that its compiler adds. */
const TORCH_WORDS = new Set(['Ellipsis', 'NoneType', '_all_bases']);

/** A binding has the first, a namespace in `torch.ops` the next two, an exported graph the last. */
const ATTRIBUTES = new Set(['BACKEND', 'name', '_dir', 'self']);

/** torch.compile writes arguments' names into Python code, so Python's keywords count too. */
export function isReservedArgument(name: string): boolean {
  return isReservedInPython(name) || TORCH_WORDS.has(name);
}

/** Parameters of the functions to which torch.compile passes a writing operator's, by keyword. */
const COMPILER_KEYWORDS = new Set(['mode', 'match', 'ctx', 'dispatch_key', 'self']);

/** Its own keywords start with `_`, as in `_mutable_op` and `_x_base_index`. */
export function isCompilerKeyword(name: string): boolean {
  return COMPILER_KEYWORDS.has(name) || name.startsWith('_');
}

export function isReservedOperator(name: string): boolean {
  return isReservedArgument(name) || ATTRIBUTES.has(name);
}
