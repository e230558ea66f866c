import { expect, it } from 'vitest';
import { CORE_DEFAULTS } from './core-targets';
import { declaredValues } from './declared';
import { checkTargetNames } from './target-names';

const entry = (name, options, rest = {}) => ({ plugin: `@ea/${name}/plugin`, options, ...rest });
const check = (...plugins) => checkTargetNames({ plugins }, CORE_DEFAULTS);
const named = (language, rest?) => entry(`plugin-${language}`, { testTargetName: 'test' }, rest);

it.each([
  ['test', [named('c'), named('rust')]],
  ['test', [entry('core', { testTargetName: 'test', plugins: [named('c')] })]],
  ['compile', ['@ea/core/plugin', entry('plugin-c', { bindTargetName: 'compile' })]],
  ['test-c', [entry('plugin-c', { bindTargetName: 'test-c' })]],
  [
    'bind-c',
    [
      '@ea/plugin-c/plugin',
      { plugin: 'ea-plugin-go/plugin', options: { bindTargetName: 'bind-c' } },
    ],
  ],
])('refuses two targets called %s', (name, plugins) => {
  expect(() => check(...plugins)).toThrow(`gives the name \`${name}\` to two targets`);
});

it('lets entries for other files, and plugins that are not ours, share a name', () => {
  const other = { plugin: '@nx/vite/plugin', options: { testTargetName: 'test' } };
  expect(() => check(named('c', { include: ['a/**'] }), named('rust'), other)).not.toThrow();
});

it.each([
  [{ 'test-*': { options: { python: 'a' } } }, ['a']],
  [{ 'test-{c,python}': { options: { python: 'a' } }, '*': { options: { python: 'b' } } }, ['a']],
  [{ 'test-python': [{ options: { python: 'a' } }, { options: { python: 'b' } }] }, ['b']],
  [{ x: [{ filter: { projects: ['p'] }, options: { python: 'a' } }] }, [undefined, 'a']],
])('finds the options in the defaults %j', (targetDefaults, values) => {
  const context = { nxJsonConfiguration: { targetDefaults } };
  const target = { name: 'test-python', executor: 'x' };
  expect(declaredValues('python', target, { declared: [] }, context)).toEqual(values);
});
