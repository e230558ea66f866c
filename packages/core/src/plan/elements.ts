import { byteSize, type PrimitiveType } from '../model/types';
import type { ElementType, ModulePlan, StructLayout } from './plan';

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

function layoutOf({ name }: ElementType, { structs }: Structs): StructLayout {
  const layout = structs.find((each) => each.name === name);
  if (!layout) throw new Error(`the plan has no struct ${name}`);
  return layout;
}
