import type { ElementType, PrimitiveType, RawType, ScalarType } from '@ea/core';
import type { Globals } from './globals';

const NUMPY: Record<PrimitiveType, string> = {
  i8: 'int8',
  u8: 'uint8',
  i16: 'int16',
  u16: 'uint16',
  i32: 'int32',
  u32: 'uint32',
  i64: 'int64',
  u64: 'uint64',
  f16: 'float16',
  f32: 'float32',
  f64: 'float64',
  bool: 'bool_',
};

/** The NumPy scalar type of an element: `np.float32`. */
export function numpyType(element: ElementType, globals: Globals): string {
  return `${globals.use('np')}.${element.kind === 'struct' ? 'void' : NUMPY[element.name]}`;
}

/** The builtin that holds such a value. */
export function pythonType(type: PrimitiveType): 'bool' | 'float' | 'int' {
  if (type === 'bool') return 'bool';
  return type.startsWith('f') ? 'float' : 'int';
}

/** What a caller may pass as a scalar. NumPy's own scalars are no subclasses of the builtins. */
export function scalarHint(type: ScalarType, globals: Globals): string {
  const hints = {
    bool: 'bool | np.bool_',
    float: 'float | np.floating[Any]',
    int: 'int | np.integer[Any]',
  };
  return globals.code(hints[pythonType(type)]);
}

export function arrayHint(element: ElementType, globals: Globals): string {
  return `${globals.use('npt')}.NDArray[${numpyType(element, globals)}]`;
}

/** One element, as it is returned. */
export function itemHint(element: ElementType, globals: Globals): string {
  return element.kind === 'struct'
    ? numpyType(element, globals)
    : globals.use(pythonType(element.name));
}

export function argumentHint(element: ElementType, written: boolean, globals: Globals): string {
  const numpy = numpyType(element, globals);
  if (written) return `${globals.use('_Writable')}[${numpy}]`;
  const item = element.kind === 'struct' ? 'tuple[Any, ...]' : pythonType(element.name);
  return `${globals.use('_Readable')}[${numpy}, ${globals.code(item)}]`;
}

export function ctype(type: RawType, position: 'param' | 'result', globals: Globals): string {
  return `${globals.use('ctypes')}.c_${ctypeName(type, position)}`;
}

function ctypeName(type: RawType, position: 'param' | 'result'): string {
  if (type.kind === 'pointer') return 'void_p';
  switch (type.name) {
    case 'f32':
      return 'float';
    case 'f64':
      return 'double';
    case 'bool':
      return position === 'param' ? 'bool' : 'uint8';
    default:
      return NUMPY[type.name];
  }
}
