import { expect } from 'vitest';
import { annotate, type Annotated } from '.';

export const TRANSPOSE = `export func transpose(src: *f32, dst: *mut f32, rows: i32, cols: i32) {
    for r in 0..rows {
        for c in 0..cols { dst[c * rows + r] = src[r * cols + c] }
    }
}
`;

export const TRANSPOSE_ANNOTATED = `// @shape src: rows, cols
// @shape dst: cols, rows
${TRANSPOSE.replace('dst: *mut f32', 'out dst: *mut f32 [cap: cols * rows]')}`;

/** Annotates a file, and checks that a second run changes nothing. */
export function annotated(source: string | Uint8Array): Annotated & { text: string } {
  const options = { architecture: 'x86_64' } as const;
  const first = annotate('k.ea', Buffer.from(source), options);
  expect(annotate('k.ea', first.bytes, options)).toMatchObject({ diff: '', bytes: first.bytes });
  return { ...first, text: Buffer.from(first.bytes).toString() };
}

/** The directives and outs of a file once it is annotated, on one line. */
export function annotationsOf(source: string): string {
  const { text } = annotated(source);
  const found = text.matchAll(/\/\/ (@.*)|\bout (\w+):[^[,]*(\[.*?\])/g);
  return Array.from(found, ([, directive, name, cap]) => directive ?? [name, cap].join(' ')).join(
    '; ',
  );
}
