import {
  commaList,
  indented,
  separated,
  type Code,
  type ElementType,
  type StructLayout,
} from '@ea/core';
import type { Globals } from './globals';
import type { Names } from './names';
import { comment, string } from './syntax';
import { numpyType } from './types';

/** The dtypes of a module. Each is made once, so that a call can compare it by identity. */
export class Dtypes {
  private readonly constants = new Map<string, string>();

  constructor(
    private readonly names: Names,
    private readonly globals: Globals,
  ) {}

  /** The global that holds the dtype, by a name that no function hides. */
  of(element: ElementType): string {
    const { names, globals } = this;
    if (element.kind === 'primitive') {
      const value = `${globals.use('np')}.dtype(${numpyType(element, globals)})`;
      return this.constant(`_${element.name.toUpperCase()}`, value);
    }
    const struct = names.struct(element.name);
    return names.isHidden(struct) ? this.constant(`_struct_${struct}`, struct) : struct;
  }

  /** The structs, and then the constants that `of` has been asked for. */
  print(structs: readonly StructLayout[]): Code {
    const constants = Array.from(this.constants, ([name, value]) => `${name} = ${value}`);
    return separated([...structs.map((struct) => this.struct(struct)), constants]);
  }

  private constant(hint: string, value: string): string {
    const name = this.globals.use(hint);
    this.constants.set(name, value);
    return name;
  }

  private struct({ name, doc, size, fields }: StructLayout): Code {
    const { names, globals } = this;
    const np = globals.use('np');
    const formats = fields.map(({ type }) =>
      type.kind === 'struct' ? names.struct(type.name) : numpyType(type, globals),
    );
    const spec = [
      commaList(
        '"names": [',
        fields.map((field) => string(field.name)),
        '],',
      ),
      commaList('"formats": [', formats, '],'),
      commaList(
        '"offsets": [',
        fields.map(({ offset }) => String(offset)),
        '],',
      ),
      `"itemsize": ${size},`,
    ];
    return [
      comment(doc),
      `${names.struct(name)}: ${np}.dtype[${np}.void] = ${np}.dtype(`,
      indented('{', indented(spec), '},', 'align=True,'),
      ')',
    ];
  }
}
