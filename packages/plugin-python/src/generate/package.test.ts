import { expect, it } from 'vitest';
import { packageLanguage, packageName } from './package';

it.each([
  ['@acme/Image-Ops', 'acme_image_ops'],
  ['signal', 'signal_kernels'],
  ['lambda', 'lambda_kernels'],
  ['3d', 'kernels_3d'],
  ['合計', 'kernels'],
])('names the package of the project %s', (project, name) => {
  expect(packageName(true, project)).toBe(name);
  expect(packageLanguage(name).name).toBe('python');
});

it.each(['', 'my-lib', '../up', 'a..b', 'a.class', '_native', 'a.__init__'])(
  'refuses %j',
  (name) => {
    expect(() => packageLanguage(name)).toThrow('cannot be the name of a Python package');
  },
);

it.each(['random', 'numpy.mine'])('refuses %s, which is taken', (name) => {
  expect(() => packageLanguage(name)).toThrow('would shadow');
});

it('refuses a module with the name of the support code', () => {
  expect(packageLanguage('mylib').review({ name: '_ea' })).toMatchObject([{ severity: 'error' }]);
});
