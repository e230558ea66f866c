// @ts-nocheck
// Makes the table's calls. Each is made again with arrays from `alloc`, to the same end.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { deserialize } from 'node:v8';

const CLASSES = {
  ...{ i8: Int8Array, u8: Uint8Array, i16: Int16Array, u16: Uint16Array, i32: Int32Array },
  ...{ u32: Uint32Array, i64: BigInt64Array, u64: BigUint64Array, f16: Uint16Array },
  ...{ f32: Float32Array, f64: Float64Array, bool: Uint8Array },
};

const camel = (name) => name.replace(/(?<=[^_])_([a-z\d])/g, (_, each) => each.toUpperCase());
const classOf = (type, module) => CLASSES[type] ?? module[`${camel(type.name)}Array`];

function toValue(type, item) {
  if (typeof type === 'object') {
    const fields = Object.entries(type.fields);
    return Object.fromEntries(
      fields.map(([name, own], at) => [camel(name), toValue(own, item[at])]),
    );
  }
  if (type === 'bool') return Boolean(item);
  return type === 'i64' || type === 'u64' ? BigInt(item) : Number(item);
}

function toArray({ type, items }, module, make) {
  const array = make(classOf(type, module), items.length);
  items.forEach((item, at) => {
    if (typeof type === 'object') array.set(at, toValue(type, item));
    // A `bool` may be any byte.
    else array[at] = type === 'bool' ? Number(item) : toValue(type, item);
  });
  return array;
}

function toArgument(arg, module, make) {
  switch (arg.kind) {
    case 'scalar':
      return toValue(arg.type, arg.value);
    case 'untyped':
      return Number.isSafeInteger(Number(arg.value)) ? Number(arg.value) : arg.value;
    case 'array':
      return toArray(arg, module, make);
    case 'written':
      return toArray(arg.array, module, make);
    case 'zeros':
      return new CLASSES[arg.type](arg.length);
  }
}

function flatten(value) {
  if (typeof value !== 'object') return [String(typeof value === 'boolean' ? +value : value)];
  return (Symbol.iterator in value ? [...value] : Object.values(value)).flatMap(flatten);
}

function checkType(result, { kind, type }, module) {
  if (kind === 'array') assert.equal(result.constructor, classOf(type, module));
  else assert.equal(typeof result, typeof toValue(type, 0));
}

function call(row, module, make) {
  const args = row.args.map((each) => toArgument(each, module, make));
  row.args.forEach(({ kind, of, start, length }, at) => {
    if (kind === 'slice') args[at] = args[of].subarray(start, start + length);
  });
  const written = () => args.filter((_, at) => row.args[at].kind === 'written').map(flatten);
  let returned;
  try {
    returned = module[row.spelling?.js ?? camel(row.call)](...args);
  } catch ({ name, message }) {
    return { error: { type: name, message }, written: written() };
  }
  const results = Array.isArray(returned) ? returned : returned === undefined ? [] : [returned];
  row.returns?.forEach((expected, at) => checkType(results[at], expected, module));

  const arrays = results.filter((each) => typeof each === 'object');
  const isInto = /_into_*$/.test(row.call);
  const owners = row.inplace ? [args[0]] : isInto ? args.slice(-arrays.length) : [];
  arrays.forEach(({ buffer, byteOffset, byteLength }, at) => {
    assert.equal(buffer, owners[at]?.buffer ?? buffer);
    assert.equal(byteOffset, owners[at]?.byteOffset ?? 0);
    if (!owners[at]) assert.equal(buffer.byteLength, byteLength);
  });
  return { results: results.map(flatten), written: written() };
}

const [file, bindings] = process.argv.slice(2);
const outcomes = [];
for (const row of deserialize(readFileSync(file))) {
  const module = await import(pathToFileURL(join(bindings, `${row.module}.mjs`)));
  assert.equal(module.BACKEND_ ?? module.BACKEND, process.env.EA_BACKEND);
  const outcome = call(row, module, (Class, length) => new Class(length));
  const allocated = call(row, module, module.alloc_ ?? module.alloc);
  // The message of a full memory says what `alloc` has taken.
  if (!outcome.error?.message.includes('no room')) assert.deepEqual(allocated, outcome, row.call);
  outcomes.push(outcome);
}
console.log(JSON.stringify(outcomes));
