import type { Struct } from '../../model/module';
import { byteSize, type Type } from '../../model/types';
import type { ElementType, StructLayout } from '../plan';

export type Layouts = ReadonlyMap<string, StructLayout>;

/**
 * Lays structs out as C does, each after those that it contains. One that is empty, or holds a
 * pointer or a vector at any depth, has no layout.
 */
export function layOut(structs: readonly Struct[]): Layouts {
  const byName = new Map(structs.map((struct) => [struct.name, struct]));
  const layouts = new Map<string, StructLayout>();
  const visited = new Set<string>();

  const visit = (name: string): void => {
    const struct = byName.get(name);
    if (!struct || visited.has(name)) return;
    visited.add(name);
    for (const { type } of struct.fields) if (type.kind === 'struct') visit(type.name);
    const layout = layoutOf(struct, layouts);
    if (layout) layouts.set(name, layout);
  };
  for (const { name } of structs) visit(name);
  return layouts;
}

/** The type itself, if an array of it can be bound. */
export function asElement(type: Type, layouts: Layouts): ElementType | undefined {
  if (type.kind === 'primitive') return type;
  return type.kind === 'struct' && layouts.has(type.name) ? type : undefined;
}

function layoutOf({ name, doc, fields }: Struct, layouts: Layouts): StructLayout | undefined {
  const placed: StructLayout['fields'][number][] = [];
  let [end, alignment] = [0, 1];
  for (const field of fields) {
    const type = asElement(field.type, layouts);
    const extent = type && extentOf(type, layouts);
    if (!type || !extent) return undefined;
    const offset = roundUp(end, extent.alignment);
    placed.push({ name: field.name, type, offset });
    end = offset + extent.size;
    alignment = Math.max(alignment, extent.alignment);
  }
  const size = roundUp(end, alignment);
  // NumPy keeps a struct's size in a C `int`.
  return size > 0 && size < 2 ** 31 ? { name, doc, size, alignment, fields: placed } : undefined;
}

function extentOf(
  type: ElementType,
  layouts: Layouts,
): Pick<StructLayout, 'size' | 'alignment'> | undefined {
  if (type.kind === 'struct') return layouts.get(type.name);
  return { size: byteSize(type.name), alignment: byteSize(type.name) };
}

function roundUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}
