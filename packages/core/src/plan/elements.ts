import { byteSize, type PrimitiveType } from '../model/types';
import type { ElementType, ModulePlan, Signature, StructLayout } from './plan';

type Structs = Pick<ModulePlan, 'structs'>;

/** In bytes. */
export function elementSize(element: ElementType, plan: Structs): number {
  return element.kind === 'primitive' ? byteSize(element.name) : layoutOf(element, plan).size;
}

/** A number has none. */
export function fieldsOf(element: ElementType, plan: Structs): StructLayout['fields'] {
  return element.kind === 'primitive' ? [] : layoutOf(element, plan).fields;
}

/** The numbers in an element, through any structs, each with its offset in bytes. */
export function numbersIn(
  element: ElementType,
  plan: Structs,
  offset = 0,
): { readonly offset: number; readonly type: PrimitiveType }[] {
  if (element.kind === 'primitive') return [{ offset, type: element.name }];
  return fieldsOf(element, plan).flatMap((each) =>
    numbersIn(each.type, plan, offset + each.offset),
  );
}

/** The way to a field of an array's element: each field on it, with the struct that it is of. */
export function fieldPath(
  { array, fields }: { readonly array: string; readonly fields: readonly string[] },
  { params }: Signature,
  plan: Structs,
): { readonly owner: StructLayout; readonly field: string }[] {
  const pointer = params.find(({ name }) => name === array)?.type;
  let type = pointer?.kind === 'pointer' ? pointer.to : undefined;
  return fields.map((field) => {
    if (type?.kind !== 'struct') throw new Error(`${array} has no field ${field}`);
    const owner = layoutOf(type, plan);
    type = owner.fields.find(({ name }) => name === field)?.type;
    return { owner, field };
  });
}

function layoutOf({ name }: ElementType, { structs }: Structs): StructLayout {
  const layout = structs.find((each) => each.name === name);
  if (!layout) throw new Error(`the plan has no struct ${name}`);
  return layout;
}
