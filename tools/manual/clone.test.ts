// One story in a copy of this repository: each test starts where the one before it ended.
import { inc } from 'semver';
import { afterAll, describe, expect, it } from 'vitest';
import { python } from '../conformance/python/python';
import { commit, copyRepository, manifestOf } from '../e2e/repository';
import { PACKAGES } from '../testing/repository';
import { follow, runPython, shell } from './follow';
import { section } from './pages';

const clone = await copyRepository();
afterAll(clone.dispose);

describe('the README', () => {
  const [kernel, calls, , first, second] = section(
    'README.md',
    'Eä bindings',
    'ea',
    'python',
    'ts',
    'sh',
    'sh',
  );

  it('starts, and tests', async () => {
    // All the tests would include this one.
    const printed = await shell(clone, first.replace('npm test', 'npm test print/wording'));
    expect(printed).toMatch(
      /from C\+\+[^]*from JavaScript[^]*native[^]*from Python[^]*from Rust[^]*1 passed/,
    );
  });

  it('binds its kernel', async () => {
    clone.write({ 'k.ea': kernel });
    expect(await shell(clone, second)).toContain('test result: ok');
    await runPython(python, clone.root, calls);
    await clone.run('git', 'clean', '--force');
  });
});

it.each([
  ['for any schema', ...section('CONTRIBUTING.md', 'Fuzzing', 'sh')],
  ['ordinary loops', ...section('docs/analysis.md', 'Tests', 'sh')],
])('runs the seeded test of %s from another seed', async (name, command) => {
  // The long run is for doing by hand.
  const short = command.replace('$RANDOM', '2').replace(/(SCALE|KERNELS)=\d+/, '$1=5');
  const printed = await shell(clone, `${short.trim()} -t "${name}"`);
  expect(printed).toMatch(/Tests +1 passed/);
});

describe('a release', () => {
  const next = (folder, bump) => inc(manifestOf(folder).version, bump);

  it('builds a package before it would publish it', async () => {
    const args = ['@ea/core:nx-release-publish', '--graph=stdout'];
    const { dependencies } = JSON.parse((await clone.pass('run', ...args)).output).tasks;
    expect(dependencies[args[0]]).toContainEqual({ id: '@ea/core:build' });
  });

  it('of one plugin is planned, made and packed', async () => {
    await clone.run('git', 'rm', '-rf', '--ignore-unmatch', '.nx/version-plans');
    await clone.run('git', 'switch', '--create', 'change');
    clone.write({ 'packages/plugin-rust/support/news.txt': 'New.\n' });
    await follow(clone, 'CONTRIBUTING.md', 'With a change');
    await commit(clone);
    expect(await clone.run('git', 'ls-files', '.nx')).toMatch(/^\.nx\/version-plans\/.*\n$/);

    const { output } = await clone.pass('release', '--skip-publish', '--dry-run');
    const written = output.matchAll(/New version (\S+) written to manifest: packages\/([\w-]+)/g);
    expect(Array.from(written, ([, version, folder]) => [folder, version])).toEqual([
      ['plugin-rust', next('plugin-rust', 'patch')],
    ]);
    expect(await clone.run('git', 'status', '--porcelain')).toBe('');
    expect(await clone.run('git', 'tag')).toBe('');

    await follow(clone, 'CONTRIBUTING.md', 'Making a release');

    expect(await clone.run('git', 'tag')).toBe(`@ea/plugin-rust@${next('plugin-rust', 'patch')}\n`);
    expect(await clone.run('git', 'status', '--porcelain')).toBe('');
    expect(clone.read('packages/plugin-rust/CHANGELOG.md')).toContain('What changed, for users.');
    expect(clone.list('dist/packages')).toHaveLength(PACKAGES.length);
  });

  it("of core moves every plugin's range along", async () => {
    const plan = ['major', '--projects=@ea/core', '--only-touched=false', '--message=A change.'];
    await clone.pass('release', 'plan', ...plan);
    await commit(clone);
    await clone.pass('release', '--skip-publish');

    const read = (folder) => JSON.parse(clone.read(`packages/${folder}/package.json`));
    for (const folder of PACKAGES.filter((each) => each !== 'core')) {
      expect(read(folder).peerDependencies['@ea/core']).toBe(`^${read('core').version}`);
      expect(read(folder).version).not.toBe(manifestOf(folder).version);
    }
    expect(read('core').version).not.toBe(manifestOf('core').version);
  });
});
