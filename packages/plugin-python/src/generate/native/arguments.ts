import {
  cInteger,
  cType,
  isIntegerType,
  rangeOf,
  type Code,
  type ElementType,
  type FormParam,
} from '@ea/core';
import { variable } from './values';

/** Reads one argument into a variable, or declines the call. */
export function readArgument(
  param: FormParam,
  index: number,
  dtype: (element: ElementType) => string,
): Code {
  const name = variable(param.name);
  const read = (type: string, reader: string, ...args: string[]): Code => [
    `${type} ${name};`,
    `if (!${reader}(${[`args[${index}]`, ...args, `&${name}`].join(', ')})) return EA_DECLINED;`,
  ];
  if (param.kind === 'array') {
    return read('ea_array', param.access === 'read' ? 'ea_read' : 'ea_write', dtype(param.element));
  }
  const { type } = param;
  if (!isIntegerType(type) || type === 'u64') return read(cType(type), `ea_${type}`);
  const { min, max } = rangeOf(type);
  return read('int64_t', 'ea_integer', cInteger(min), cInteger(max));
}
