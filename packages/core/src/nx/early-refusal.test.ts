import { expect, it } from 'vitest';
import { refuseNativePackages } from './early-refusal';

function project(name, compile = {}, options = {}, kind = 'source') {
  const targets = {
    compile: { executor: '@ea/core:compile', ...compile },
    wheel: { executor: '@ea/plugin-python:package', options },
    'package-torch': { executor: '@ea/plugin-torch:package' },
    'bind-python': { executor: '@ea/plugin-python:bind' },
  };
  return [name, { name, data: { targets, metadata: { ea: { modules: [{ kind }] } } } }];
}

const level = { cpu: 'x86-64' };
const nodes = Object.fromEntries([
  project('a'),
  project('b', { configurations: { release: level } }),
  project('level', { options: level, configurations: { local: { cpu: 'native' } } }),
  project('preset', { configurations: { release: level }, defaultConfiguration: 'release' }),
  project('allowed', {}, { allowNative: true }),
  project('arm', { options: { targetTriple: 'aarch64-unknown-linux-gnu' } }),
  project('prebuilt', {}, {}, 'prebuilt'),
]);

function refused(line) {
  try {
    refuseNativePackages(['node', 'nx', ...line.split(' ')], { nodes });
    return '';
  } catch ({ diagnostics }) {
    return diagnostics.map(({ message }) => message.split('`')[1]).join(' ');
  }
}

it.each([
  ['run a:wheel', 'a'],
  ['wheel a', 'a'],
  ['run-many -t bind-python wheel', 'a b'],
  ['run-many --targets=bind-python,wheel --projects b,level', 'b'],
  ['run-many -t wheel --exclude=a', 'b'],
  ['run-many -t wheel -c release', 'a'],
  ['run level:wheel:local', 'level'],
  ['run b:wheel:release', ''],
  ['run b:wheel --configuration=release', ''],
  ['run a:bind-python', ''],
  ['run a:package-torch', ''],
  ['run a:wheel --allowNative', ''],
  ['run a:wheel --allow-native=true', ''],
  ['run a:wheel --excludeTaskDependencies', ''],
  // Which projects these select is not known, so the executor decides.
  ['affected -t wheel', ''],
  ['run-many -t wheel --exclude=tag:x', ''],
  ['run-many -t wheel -p a !tag:x', ''],
])('`nx %s` is refused for [%s]', (line, names) => {
  expect(refused(line)).toBe(names);
});
