import * as z from 'zod/mini';
import {
  GUARDED_CALLS,
  MISSING_TWINS,
  REDUCTIONS,
  TAILS,
  UNKNOWN_CAUSES,
  WORST_CASES,
} from './module';
import { LIMITS } from './limits';
import { IDENTIFIER, isIncludable } from './names';

/**
 * The newest. Version 2 adds guards, shapes, and what a body shows of its elements' independence.
 * Version 3 adds which lengths count an array, where a call may be cut, strides, and included files.
 */
export const FORMAT_VERSION = 3;

function described<Schema extends z.ZodMiniType>(schema: Schema, description: string): Schema {
  return schema.check(z.describe(description));
}

function optional<Schema extends z.ZodMiniType>(
  schema: Schema,
  description: string,
): z.ZodMiniOptional<Schema> {
  return described(z.optional(schema), description);
}

const [text, flag] = [z.string(), z.boolean()];
const name = text.check(z.regex(IDENTIFIER, 'expected a name made of letters, digits and `_`'));
const doc = optional(text, 'Documentation, as plain text.');
const type = described(text, 'An Eä type, such as `i32` or `*restrict mut f32`.');

const arg = z.object({
  name,
  type,
  output: optional(flag, 'True for an `out` parameter.'),
  direction: optional(z.enum(['in', 'out']), "The compiler's spelling of `output`."),
  cap: optional(z.nullable(text), 'Elements to allocate for an out.'),
  count: optional(z.nullable(text), 'Elements of an out that the call filled.'),
  clobbers: optional(
    z.array(name),
    'Of an out: the inputs of its type that cannot serve as its buffer.',
  ),
  size: optional(
    z.object({
      declared: optional(text, 'The expression of its `@size` directive.'),
      proven: optional(text, 'The most that the body touches.'),
      worst_case: optional(z.enum(WORST_CASES), 'Why a call may touch fewer.'),
      counted_by: optional(z.array(name), 'The lengths that the body reads it by.'),
      filled: optional(flag, 'The body writes all of this out, and reads none.'),
      within_lines: optional(flag, 'The body touches nothing between the lines of its `@stride`.'),
      unknown: optional(z.enum(UNKNOWN_CAUSES), 'Why no size may be assumed.'),
    }),
    'Elements that a pointer needs, by origin.',
  ),
  shape: optional(z.array(text), 'The axes of its `@shape` directive.'),
  stride: optional(name, 'The parameter that its `@stride` directive names.'),
  inplace: optional(name, 'The input that its `@inplace` directive writes it over.'),
  default: optional(text, 'The literal of its `@default` directive.'),
});

export const exportSchema = z.object({
  name,
  doc,
  args: described(z.array(arg), "The C function's parameters, in order."),
  return_type: z.nullish(type),
  kernel: optional(
    z.object({ step: z.int().check(z.positive()), tail: z.optional(z.enum(TAILS)) }),
    'The loop of an `export kernel`, whose bound is the last of `args`.',
  ),
  requires: optional(z.array(text), 'Comparisons to check before each call.'),
  limits: optional(z.array(text), 'Comparisons that the proven sizes rest on.'),
  guard: optional(
    z.object({
      calls: described(z.enum(GUARDED_CALLS), 'The calls that no proof covers.'),
      missing: optional(z.enum(MISSING_TWINS), 'Why the library has no twin for them.'),
    }),
    'Present if a call may need checks as the kernel runs.',
  ),
  backward: optional(name, 'The export that computes the gradient.'),
  parallel: optional(
    z.object({
      reduction: z.optional(z.enum(REDUCTIONS)),
      whole: optional(flag, 'The body does not bear it out: never split a call.'),
      multiple: optional(z.int().check(z.positive()), 'Chunks start at multiples of this.'),
    }),
    'Present if the work may be split by elements.',
  ),
  elementwise: optional(flag, 'The order of the elements does not matter.'),
  open_ended: optional(flag, 'Even a small call may take long. The fingerprint leaves it out.'),
});

export const structSchema = z.object({ name, doc, fields: z.array(z.object({ name, type })) });

/** The shape of a `.ea.json` file, in the specification's dialect or the compiler's. */
export const documentSchema = z.object({
  formatVersion: z.optional(z.int().check(z.minimum(1), z.maximum(FORMAT_VERSION))),
  library: described(text, 'The shared library. Only the last part of the path is used.'),
  fingerprint: optional(
    text.check(z.regex(/^[0-9a-f]{64}$/, 'expected 64 hexadecimal digits')),
    'SHA-256 of the interface; the library holds the same.',
  ),
  doc,
  exports: z.array(exportSchema),
  structs: z.optional(z.array(structSchema)),
  includes: optional(
    z
      .array(text.check(z.refine(isIncludable, 'expected a relative path')))
      .check(z.maxLength(LIMITS.includes)),
    "The included files that a guard may name, from the source's folder.",
  ),
});

/** A module as text: types and expressions are strings, and nothing is checked but the shape. */
export type Document = z.infer<typeof documentSchema>;
export type DocumentExport = z.infer<typeof exportSchema>;
export type DocumentArg = z.infer<typeof arg>;
export type DocumentStruct = z.infer<typeof structSchema>;

export function isOutput({ output, direction }: DocumentArg): boolean {
  return output === true || direction === 'out';
}

export function metadataJsonSchema(): object {
  const titled = documentSchema.check(z.meta({ title: 'Eä kernel metadata' }));
  return z.toJSONSchema(titled, { io: 'input', target: 'draft-7' });
}
