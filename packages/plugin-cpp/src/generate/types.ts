import {
  cComment,
  cStruct,
  cType,
  docLines,
  isIntegerType,
  Namer,
  type Code,
  type ElementType,
  type FormParam,
  type ScalarType,
  type Signature,
  type StructLayout,
} from '@ea/core';
import type { Names } from './names';
import { isReserved } from './syntax';

export function scalarType(type: ScalarType): string {
  return isIntegerType(type) ? `std::${cType(type)}` : cType(type);
}

export function elementType(element: ElementType, names: Names): string {
  if (element.kind === 'struct') return names.struct(element.name);
  return element.name === 'f16' ? names.alias('Half') : scalarType(element.name);
}

export function paramType(param: FormParam, names: Names): string {
  if (param.kind === 'array') {
    const constness = param.access === 'read' ? 'const ' : '';
    return `std::span<${constness}${elementType(param.element, names)}>`;
  }
  if (param.type === 'bool') return names.alias('Boolean');
  const argument = isIntegerType(param.type) ? 'Integer' : 'Real';
  return `${names.alias(argument)}<${scalarType(param.type)}>`;
}

/** The type of an array that a wrapper allocates and returns. */
export function vectorType(element: ElementType, names: Names): string {
  const isBool = element.kind === 'primitive' && element.name === 'bool';
  return isBool ? names.alias('BoolVector') : `std::vector<${elementType(element, names)}>`;
}

export function fieldNames({ fields }: StructLayout): Namer {
  return new Namer(
    fields.map(({ name }) => name),
    isReserved,
  );
}

export function printStruct(struct: StructLayout, names: Names): Code {
  const fields = fieldNames(struct);
  const type = (element: ElementType): string => {
    const name = elementType(element, names);
    return fields.has(name) ? `::${names.namespace}::${name}` : name;
  };
  return [
    cComment(docLines(struct.doc)),
    cStruct(struct, names.struct(struct.name), { field: (name) => fields.of(name), type }, 'c++'),
  ];
}

/** The result of a C function that a wrapper calls. Of a `bool`, only the lowest bit is defined. */
export function rawResultType({ returns }: Signature): string {
  if (returns?.kind !== 'primitive') return 'void';
  return scalarType(returns.name === 'bool' ? 'u8' : returns.name);
}
