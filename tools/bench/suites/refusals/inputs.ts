import { LIMITS } from '@ea/core';

/** A file that must be refused, and words of the message that it must get. */
export interface Input {
  readonly task: string;
  readonly name: 'k.ea' | 'k.ea.json';
  readonly text: () => string;
  readonly message: string;
}

const times = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** As many of `item` as a file of `bytes` holds, with room for what goes around them. */
const filling = (bytes: number, item: string): string =>
  item.repeat(Math.floor((bytes - 1000) / item.length));

/** The most that may come before a fault: every export but one, in a file that is nearly full. */
function afterKernels(last: string): string {
  const kernel = (index: number): string => `// Kernel ${index}.
export func scale${index}(x: *f32, n: i32, k: f32, out y: *mut f32 [cap: n]) {
${'    for i in 0..n { y[i] = x[i] * k }\n'.repeat(8)}}
`;
  return times(LIMITS.exports - 1, kernel).join('') + last;
}

function afterExports(last: object): string {
  const args = [
    { name: 'x', type: '*f32', size: { proven: 'n' } },
    { name: 'n', type: 'i32' },
    { name: 'k', type: 'f32' },
    { name: 'y', type: '*mut f32', output: true, cap: 'n', size: { proven: 'n', filled: true } },
  ];
  const doc = 'Scales. '.repeat(120);
  const exports = times(LIMITS.exports - 1, (index) => ({ name: `scale${index}`, doc, args }));
  return JSON.stringify({ library: 'libk.so', exports: [...exports, last] }, undefined, 2);
}

const source = (task: string, message: string, text: () => string): Input => ({
  task: `.ea, ${task}`,
  name: 'k.ea',
  text,
  message,
});
const metadata = (task: string, message: string, text: () => string): Input => ({
  task: `.ea.json, ${task}`,
  name: 'k.ea.json',
  text,
  message,
});

const all = (item: string): string => filling(LIMITS.sourceBytes, item);
const LONG_NAME = 'f'.repeat(LIMITS.nameLength + 1);
const LONG_SUM = `a${' + a'.repeat(LIMITS.expressionDepth + 1)}`;
const DEEP_STRUCTS = times(
  LIMITS.typeDepth + 1,
  (index) => `struct S${index} { a: ${index > 0 ? `S${index - 1}` : 'u8'} }\n`,
).join('');

export const INPUTS: readonly Input[] = [
  source('too large', 'the limit is', () => ' '.repeat(LIMITS.sourceBytes + 1)),
  source('all lines', 'lines', () => all('//\n')),
  source('all declarations', 'tokens', () => all(`export func f(${'a: u8,'.repeat(250)}) {}`)),
  source('all functions', 'functions', () => all('func private() {  }\n')),
  source('all exports', 'exports', () => all('export func f() {}\n')),
  source('all structs', 'structs', () => all('struct S {} ')),
  source('all parameters', 'parameters', () => `export func f(${all('a: u8,')}) {}`),
  source(
    'all requirements',
    'requirements',
    () => `${all('// @require 1 > 0\n')}export func f() {}`,
  ),
  source('all one sum', 'tokens', () => `// @require ${all('1 + ')}1 > 0\nexport func f() {}`),
  source('all braces', 'deep', () => `export func f() ${all('{')}`),
  source('a long name last', 'characters', () => afterKernels(`export func ${LONG_NAME}() {}`)),
  source('a deep body last', 'deep', () => afterKernels(`export func f() ${'{'.repeat(201)}`)),
  source('a deep expression last', 'deep', () =>
    afterKernels(`export func f(a: i32, out o: *mut u8 [cap: ${LONG_SUM}]) {}`),
  ),
  source('a deep struct last', 'deep', () => afterKernels(DEEP_STRUCTS)),
  metadata(
    'all exports',
    'values',
    () => `{"exports":[${filling(LIMITS.metadataBytes, '{},')}{}]}`,
  ),
  metadata('all brackets', 'deep', () => filling(LIMITS.metadataBytes, '[')),
  metadata('most values', 'exports', () => `{"exports":[${'{},'.repeat(999_000)}{}]}`),
  metadata('a long name last', 'characters', () => afterExports({ name: LONG_NAME, args: [] })),
  metadata('a deep expression last', 'deep', () =>
    afterExports({ name: 'f', args: [{ name: 'a', type: 'i32' }], requires: [`${LONG_SUM} > 0`] }),
  ),
];
