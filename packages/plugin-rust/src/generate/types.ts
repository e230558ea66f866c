import {
  separated,
  type Code,
  type ElementType,
  type ModulePlan,
  type StructLayout,
} from '@ea/core';
import { docComment, userDoc } from './docs';
import type { Names } from './names';
import { block, call } from './syntax';

export interface Context {
  readonly plan: ModulePlan;
  readonly names: Names;
  /** The path of a support function, which the binding will then hold. */
  readonly helper: (name: 'len' | 'settle_bools' | 'fault') => string;
}

export const F16_NOTE = 'Each `u16` holds the bits of an `f16`.';

export function isF16({ kind, name }: ElementType): boolean {
  return kind === 'primitive' && name === 'f16';
}

/** The struct, and assertions that stop the build unless Rust lays it out as the kernel does. */
export function printStruct(struct: StructLayout, { names }: Context): Code {
  const name = names.element({ kind: 'struct', name: struct.name });
  const fields = struct.fields.map((each) => ({
    ...each,
    name: names.field(struct.name, each.name),
  }));
  const facts = [
    `size_of::<${name}>() == ${struct.size}`,
    `align_of::<${name}>() == ${struct.alignment}`,
    ...fields.map((field) => `offset_of!(${name}, ${field.name}) == ${field.offset}`),
  ];
  return separated([
    [
      docComment(userDoc(struct.doc, `The kernels' struct \`${struct.name}\`.`)),
      '#[repr(C)]',
      '#[derive(Clone, Copy, Debug, Default, PartialEq)]',
      block(
        `pub struct ${name}`,
        fields.map((field) => [
          isF16(field.type) && '/// The bits of an `f16`.',
          `pub ${field.name}: ${names.element(field.type)},`,
        ]),
      ),
    ],
    block(
      'const _: () =',
      facts.map((fact) => call('assert!(', [`::std::mem::${fact}`], ');')),
      ';',
    ),
  ]);
}
