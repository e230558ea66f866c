import { readMetadata } from '@ea/core';
import { expect, it } from 'vitest';
import { generate } from '.';

// That the header compiles and runs is tested in tools/conformance/cpp.
function header(...args: object[]) {
  const text = JSON.stringify({ library: 'libk.so', exports: [{ name: 'f', args }] });
  const { module } = readMetadata({ name: 'k.ea.json', text });
  return generate(module, { libraryDirectory: '.' })[0]?.text ?? '';
}

it('holds only the support code that it uses', () => {
  const classes = (text: string) => text.match(/(?<=^class )\w+/gm);
  expect(classes(header())).toEqual(['Library']);
  expect(classes(header({ name: 'x', type: 'u8' }))).toEqual(['Library', 'Integer']);
});

it('gives other contents another namespace', () => {
  const namespace = (text: string) => /inline namespace \w+/.exec(text)?.[0];
  expect(namespace(header())).toBe(namespace(header()));
  expect(namespace(header())).not.toBe(namespace(header({ name: 'x', type: 'u8' })));
});
