import { parseSchema, printSchema } from '@ea/plugin-torch';
import { expect, it } from 'vitest';
import { SCHEMAS } from '../../../packages/plugin-torch/src/generate/schema/testing';
import { torch } from './torch';

const DESCRIBE = `
import json, sys, torch
def describe(schema):
    args = [[each.name, each.kwarg_only, each.has_default_value()] for each in schema.arguments]
    return [schema.name, schema.overload_name, args, len(schema.returns)]
print(json.dumps([describe(torch._C.parse_schema(text)) for text in sys.argv[1:]]))`;

it('prints what torch reads as the same schema', async () => {
  const schemas = SCHEMAS.map(parseSchema);
  const result = await torch(['-c', DESCRIBE, ...schemas.map(printSchema)], import.meta.dirname);
  expect(result).toMatchObject({ ok: true, stderr: '' });
  expect(JSON.parse(result.stdout)).toEqual(
    schemas.map(({ name, overload = '', args, returns }) => [
      name,
      overload,
      args.map((arg) => [arg.name, arg.keywordOnly, arg.default !== undefined]),
      returns.length,
    ]),
  );
});
