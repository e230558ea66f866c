// Uploads the tarball with `npm publish`, which reads the workspace's `.npmrc` and the user's.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Publisher, PublishJob } from '@ea/core/nx';
import { programFailure, run, runChecked, type RunResult } from '@ea/core/toolchain';

const PRESENT = /EPUBLISHCONFLICT|cannot publish over the previously published|already present/i;

async function publish(job: PublishJob): Promise<void> {
  const { packages, registry, dryRun } = job;
  const [file = ''] = readdirSync(packages);
  const tarball = join(packages, file);
  const { name, version } = JSON.parse(
    await runChecked(`read ${file}`, 'tar', ['-xzOf', tarball, 'package/package.json']),
  ) as { name: string; version: string };

  // A scope's own registry would win over `--registry`.
  const scope = /^@[^/]+/.exec(name)?.[0];
  const settings = Object.entries({
    ...{ registry, otp: job.otp, access: job.access },
    ...(scope && { [`${scope}:registry`]: registry }),
  }).flatMap(([key, value]) => (value ? `--${key}=${value}` : []));
  const npm = (...args: string[]): Promise<RunResult> =>
    run('npm', [...args, ...settings], { cwd: job.workspaceRoot, timeLimit: 3600 });

  // As in Nx, a prerelease takes the default tag too. npm wants to be told so.
  const tag = job.tag ?? (await npm('config', 'get', 'tag')).stdout.trim();
  const result = await npm('publish', tarball, `--tag=${tag}`, ...(dryRun ? ['--dry-run'] : []));
  if (result.ok) {
    job.report(file, 'published');
    return;
  }
  if (!PRESENT.test(result.stderr)) {
    throw programFailure(`could not publish ${file}: \`npm\``, result);
  }
  job.report(file, 'present');
  if (!job.tag || dryRun) return;
  const tagged = await npm('dist-tag', 'add', `${name}@${version}`, tag);
  if (!tagged.ok) throw programFailure(`could not tag ${file}: \`npm\``, tagged);
}

export const publisher: Publisher = { registry: 'npm', publish };
