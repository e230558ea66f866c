import { expect, it } from 'vitest';
import { consumers } from './consumers';

const paths = (text: string, above = []) =>
  consumers.mentions({ text, above: () => above }).map(({ path }) => path);

it.each([
  ['[dependencies]\nk = { path = "../k" }\nserde = "1"', ['../k']],
  ['[dev-dependencies.k]\npath = \'../my "k"\'', ['../my "k"']],
  ['[target.\'cfg(unix)\'.build-dependencies]\nk.path = "../k"', ['../k']],
  ['[[test]]\npath = "../shared.rs"', ['../shared.rs']],
  ['[dependencies]\nk = "1"\n[patch.crates-io]\nk.path = "k"\nj.path = "j"', ['k']],
  ['[workspace.dependencies]\nk = { path = "k" }', []],
  ['[dependencies]\n# k = { path = "../k" }', []],
  ['[dependencies', []],
])('reads %j', (text, expected) => {
  expect(paths(text)).toEqual(expected);
});

it('takes from the workspace only what the package inherits', () => {
  const text = '[workspace.dependencies]\nk.path = "k/dist/rust"\nj.path = "j/dist/rust"';
  const above = [
    { path: '..', text: '[package]' },
    { path: '../..', text },
  ];
  expect(paths('[dependencies]\nk.workspace = true', above)).toEqual([
    '../../k/dist/rust',
    '../../Cargo.toml',
    '../../Cargo.lock',
  ]);
});

it('still finds a path in a manifest that does not parse', () => {
  expect(paths('[dependencies\nk = { path = "../k/dist/rust" }')).toEqual(['../k/dist/rust']);
});
