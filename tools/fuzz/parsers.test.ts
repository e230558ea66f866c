import {
  EaError,
  formatDiagnostic,
  planModule,
  readMetadata,
  readSource,
  review,
  writeMetadata,
} from '@ea/core';
import { parseSchema, printSchema } from '@ea/plugin-torch';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { leaf } from '../../packages/core/src/model/expression';
import {
  ExpressionError,
  parseComparison,
  parseExpression,
} from '../../packages/core/src/model/parse-expression';
import { SCHEMAS } from '../../packages/plugin-torch/src/generate/schema/testing';
import { FIXTURES } from '../conformance/fixtures';
import { ROOT } from '../testing/repository';
import { damaged, fuzz } from './fuzz';

const EXAMPLES = join(ROOT, 'examples/kernels');

/** Each declaration of the fixtures and examples by itself, so that most edits land in a live one. */
const SOURCES = [FIXTURES, EXAMPLES].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.ea'))
    .flatMap((name) => {
      const parts = readFileSync(join(folder, name), 'utf8').split(/\n\n(?=\S)/);
      const shared = parts.filter((part) => /^(struct|const|func) /m.test(part));
      return parts
        .filter((part) => /^export /m.test(part))
        .map((part) => [...shared, part].join('\n\n'));
    }),
);

const prove = (text: string) => readSource({ name: 'k.ea', text }, { architecture: 'x86_64' });

/** Whatever is accepted must be planned, written, and read back the same. */
function acceptOrRefuse(read: () => ReturnType<typeof readMetadata>) {
  let module;
  try {
    const reading = read();
    review(reading, planModule(reading.module).findings).forEach(formatDiagnostic);
    module = reading.module;
  } catch (error) {
    if (error instanceof EaError) return;
    throw error;
  }
  const text = writeMetadata(module);
  const again = readMetadata({ name: 'k.ea.json', text });
  expect(again.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(writeMetadata(again.module)).toBe(text);
}

it('gives a result or a diagnostic for any source', () => {
  fuzz(2000, damaged(SOURCES), (text) => acceptOrRefuse(() => prove(text)));
  fuzz(200, fc.string({ unit: 'binary' }), (text) => acceptOrRefuse(() => prove(text)));
});

it('gives a result or a diagnostic for any metadata', () => {
  const samples = SOURCES.map((text) =>
    JSON.stringify(JSON.parse(writeMetadata(prove(text).module))),
  );
  fuzz(3000, damaged(samples), (text) =>
    acceptOrRefuse(() => readMetadata({ name: 'k.ea.json', text })),
  );
});

it('gives a result or a place within the text for any expression', () => {
  const samples = [
    '(n + 7) / 8 * 0x8 % -3',
    'max(min(a, s.kept), 1) - 0b1',
    'a <= b ? a * a : 1',
    'a != b',
  ];
  fuzz(5000, damaged(samples), (text) => {
    for (const parse of [parseExpression, parseComparison]) {
      try {
        expect(parse(text, (name) => leaf(name))).toBeTypeOf('object');
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        expect(error.span.end).toBeLessThanOrEqual(text.length);
      }
    }
  });
});

it('gives a result or a diagnostic for any schema', () => {
  fuzz(5000, damaged(SCHEMAS), (text) => {
    let schema;
    try {
      schema = parseSchema(text);
    } catch (error) {
      if (error instanceof EaError) return;
      throw error;
    }
    expect(parseSchema(printSchema(schema))).toEqual(schema);
  });
});
