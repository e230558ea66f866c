import { afterEach, expect, it, vi } from 'vitest';
import { refuseNativePackages } from './early-refusal';

afterEach(vi.unstubAllEnvs);

const level = { cpu: 'x86-64' };

/** Whether `asked` is refused in a run of `wheel`, which waits for `bind` and that for `compile`. */
function isRefused({ compile, wheel, configuration, overrides = {}, kind = 'source', ...more }) {
  const {
    asked = 'compile',
    edge = (id) => ({ id }),
    planned = ['compile', 'bind', 'wheel'],
  } = more;
  const targets = {
    compile: { executor: '@ea/core:compile', ...compile },
    bind: { executor: '@ea/plugin-python:bind' },
    wheel: { executor: '@ea/plugin-python:package', ...wheel },
  };
  const task = (target) => ({
    id: target,
    target: { project: 'a', target, configuration },
    overrides: target === 'wheel' ? overrides : {},
  });
  const context = {
    projectsConfigurations: {
      projects: { a: { targets, metadata: { ea: { modules: [{ kind }] } } } },
    },
    taskGraph: {
      tasks: Object.fromEntries(planned.map((target) => [target, task(target)])),
      dependencies: { bind: [edge('compile')], wheel: [edge('bind')] },
    },
  };
  try {
    refuseNativePackages({ project: 'a', target: asked }, context);
    return false;
  } catch ({ message }) {
    expect(message).toContain(
      '`a` compiles for the `native` CPU, so what `wheel` makes may not run',
    );
    return true;
  }
}

const release = { configurations: { release: level } };
const local = { options: level, configurations: { local: { cpu: 'native' } } };

it.each([
  [{}, true],
  [{ edge: (id) => id }, true],
  // `compile` may have come from the cache.
  [{ asked: 'bind' }, true],
  [{ compile: release }, true],
  [{ compile: local, configuration: 'local' }, true],
  [{ overrides: { allowNative: false } }, true],
  [{ compile: local }, false],
  [{ compile: release, configuration: 'release' }, false],
  [{ compile: { options: { targetTriple: 'aarch64-unknown-linux-gnu' } } }, false],
  [{ wheel: { options: { allowNative: true } } }, false],
  [{ overrides: { allowNative: true } }, false],
  [{ overrides: { 'allow-native': 'true' } }, false],
  [{ wheel: { executor: '@ea/plugin-torch:package' } }, false],
  [{ kind: 'prebuilt' }, false],
  [{ planned: ['compile', 'bind'] }, false],
  [{ asked: 'verify' }, false],
  // It asks the library itself.
  [{ asked: 'wheel', planned: ['wheel'] }, false],
])('given %j, refuses: %s', (run, refused) => {
  expect(isRefused(run)).toBe(refused);
});

it('leaves it to the packaging where failures are cached', () => {
  vi.stubEnv('NX_CACHE_FAILURES', 'true');
  expect(isRefused({})).toBe(false);
});
