import { inc } from 'semver';
import { afterAll, expect, it } from 'vitest';
import { commit, copyRepository, manifestOf, PACKAGES } from './repository';
import { linkPackages } from './workspace';

const repository = await copyRepository();
afterAll(repository.dispose);
linkPackages(repository.root, PACKAGES);
// Our plugins are slow to load from source, and take no part in a release.
const nxJson = JSON.parse(repository.read('nx.json'));
repository.write({ 'nx.json': JSON.stringify({ ...nxJson, plugins: [] }) });

/** Plans a release with the command that the manual gives, and returns what a dry run prints. */
async function dryRun(bump, folder) {
  await repository.run('git', 'rm', '-rf', '--ignore-unmatch', '.nx/version-plans');
  const plan = [bump, `--projects=@ea/${folder}`, '--only-touched=false', '--message=A change.'];
  expect(await repository.nx('release', 'plan', ...plan)).toMatchObject({ ok: true });
  await commit(repository);
  expect(await repository.run('git', 'ls-files', '.nx')).toMatch(/^\.nx\/version-plans\/.*\n$/);

  const { ok, output } = await repository.nx('release', '--skip-publish', '--dry-run');
  expect(ok, output).toBe(true);
  expect(await repository.run('git', 'status', '--porcelain')).toBe('');
  expect(await repository.run('git', 'tag')).toBe('');
  return output;
}

function newVersions(output) {
  const written = output.matchAll(/New version (\S+) written to manifest: packages\/([\w-]+)/g);
  return Object.fromEntries(Array.from(written, ([, version, folder]) => [folder, version]));
}

const next = (folder, bump) => inc(manifestOf(folder).version, bump);

it('releases one plugin alone, with a changelog', async () => {
  const output = await dryRun('patch', 'plugin-rust');
  expect(newVersions(output), output).toEqual({ 'plugin-rust': next('plugin-rust', 'patch') });
  expect(output).toMatch(/packages\/plugin-rust\/CHANGELOG\.md[^]*A change\./);
});

it("moves every plugin's range along with core", async () => {
  const output = await dryRun('major', 'core');
  const { core, ...plugins } = newVersions(output);
  expect(Object.keys(plugins).sort(), output).toEqual(PACKAGES.filter((each) => each !== 'core'));
  const ranges = output.match(/^\+\s+"@ea\/core": ".*"/gm).map((line) => line.split('"')[3]);
  expect(ranges).toEqual(Object.keys(plugins).map(() => `^${core}`));
});
