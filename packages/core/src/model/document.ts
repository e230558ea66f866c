import * as z from 'zod';
import {
  GUARDED_CALLS,
  MISSING_TWINS,
  REDUCTIONS,
  TAILS,
  UNKNOWN_CAUSES,
  WORST_CASES,
} from './module';
import { IDENTIFIER } from './names';

/** The newest. Version 2 adds guards, shapes, and what a body shows of its elements' independence. */
export const FORMAT_VERSION = 2;

const name = z.string().regex(IDENTIFIER, 'expected a name made of letters, digits and `_`');
const doc = z.string().optional().describe('Documentation, as plain text.');
const type = z.string().describe('An Eä type, such as `i32` or `*restrict mut f32`.');

const arg = z.object({
  name,
  type,
  output: z.boolean().optional().describe('True for an `out` parameter.'),
  direction: z.enum(['in', 'out']).optional().describe("The compiler's spelling of `output`."),
  cap: z.string().nullish().describe('Elements to allocate for an out.'),
  count: z.string().nullish().describe('Elements of an out that the call filled.'),
  clobbers: z
    .array(name)
    .optional()
    .describe('Of an out: the inputs of its type that cannot serve as its buffer.'),
  size: z
    .object({
      declared: z.string().optional().describe('The expression of its `@size` directive.'),
      proven: z.string().optional().describe('The most that the body touches.'),
      worst_case: z.enum(WORST_CASES).optional().describe('Why a call may touch fewer.'),
      filled: z.boolean().optional().describe('The body writes all of this out, and reads none.'),
      unknown: z.enum(UNKNOWN_CAUSES).optional().describe('Why no size may be assumed.'),
    })
    .optional()
    .describe('Elements that a pointer needs, by origin.'),
  shape: z.array(z.string()).optional().describe('The axes of its `@shape` directive.'),
  inplace: name.optional().describe('The input that its `@inplace` directive writes it over.'),
  default: z.string().optional().describe('The literal of its `@default` directive.'),
});

export const exportSchema = z.object({
  name,
  doc,
  args: z.array(arg).describe("The C function's parameters, in order."),
  return_type: type.nullish(),
  kernel: z
    .object({ step: z.int().positive(), tail: z.enum(TAILS).optional() })
    .optional()
    .describe('The loop of an `export kernel`, whose bound is the last of `args`.'),
  requires: z.array(z.string()).optional().describe('Comparisons to check before each call.'),
  limits: z.array(z.string()).optional().describe('Comparisons that the proven sizes rest on.'),
  guard: z
    .object({
      calls: z.enum(GUARDED_CALLS).describe('The calls that no proof covers.'),
      missing: z.enum(MISSING_TWINS).optional().describe('Why the library has no twin for them.'),
    })
    .optional()
    .describe('Present if a call may need checks as the kernel runs.'),
  backward: name.optional().describe('The export that computes the gradient.'),
  parallel: z
    .object({
      reduction: z.enum(REDUCTIONS).optional(),
      whole: z.boolean().optional().describe('The body does not bear it out: never split a call.'),
    })
    .optional()
    .describe('Present if the work may be split by elements.'),
  elementwise: z.boolean().optional().describe('The order of the elements does not matter.'),
});

export const structSchema = z.object({ name, doc, fields: z.array(z.object({ name, type })) });

/** The shape of a `.ea.json` file, in the specification's dialect or the compiler's. */
export const documentSchema = z
  .object({
    formatVersion: z.int().min(1).max(FORMAT_VERSION).optional(),
    library: z.string().describe('The shared library. Only the last part of the path is used.'),
    fingerprint: z
      .string()
      .regex(/^[0-9a-f]{64}$/, 'expected 64 hexadecimal digits')
      .optional()
      .describe('SHA-256 of the interface; the library holds the same.'),
    doc,
    exports: z.array(exportSchema),
    structs: z.array(structSchema).optional(),
  })
  .meta({ title: 'Eä kernel metadata' });

/** A module as text: types and expressions are strings, and nothing is checked but the shape. */
export type Document = z.infer<typeof documentSchema>;
export type DocumentExport = z.infer<typeof exportSchema>;
export type DocumentArg = z.infer<typeof arg>;
export type DocumentStruct = z.infer<typeof structSchema>;

export function isOutput({ output, direction }: DocumentArg): boolean {
  return output === true || direction === 'out';
}

export function metadataJsonSchema(): object {
  return z.toJSONSchema(documentSchema, { io: 'input', target: 'draft-7' });
}
