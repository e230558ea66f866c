import { expect, it } from 'vitest';
import { readSource } from '../source/read-source';
import { generateBindings } from './bindings';
import { checkFeatures } from './features';

const language = (rest) => ({ name: 'go', generate: () => [], ...rest });
const said = (rest) =>
  checkFeatures(language(rest)).map(({ message, hint }) => `${message}; ${hint}`);

it.each([
  {},
  { features: ['guards', 'shapes', 'scalars'] },
  { features: ['inplace', 'buffers', 'overlaps'] },
  { features: ['inplace'], keepsArraysApart: true },
])('passes %j', (rest) => {
  expect(said(rest)).toEqual([]);
});

it('names a feature that does not exist', () => {
  expect(said({ features: ['guard'] })).toEqual([
    'the go plugin lists the feature `guard`, which does not exist; did you mean `guards`?',
  ]);
});

it.each(['inplace', 'buffers'])('warns of %s alone, and still binds under strict', async (name) => {
  const file = { name: 'k.ea', text: 'export func f() {}' };
  const { warnings } = await generateBindings(
    [readSource(file, { architecture: 'x86_64' })],
    [language({ features: [name] })],
    { libraryDirectory: '.', strict: true },
  );
  expect(warnings).toMatchObject([
    { severity: 'warning', message: expect.stringContaining(`\`${name}\` without \`overlaps\``) },
  ]);
});
