// Uploads wheels with twine, which reads `~/.pypirc` and the `TWINE_` variables.
import { readdirSync } from 'node:fs';
import type { Publisher, PublishJob } from '@ea/core/nx';
import { findPython, managedPython, programFailure, run } from '@ea/core/toolchain';
import { TWINE } from './versions';

/** How PyPI, Artifactory, Nexus and GitLab refuse a file that they have. twine's `--skip-existing` is for PyPI alone. */
const PRESENT = /409 Conflict|already exist|overwrite artifact|updating asset|already been taken/i;

async function publish(job: PublishJob): Promise<void> {
  const { packages, registry, dryRun } = job;
  const wheels = readdirSync(packages).filter((file) => file.endsWith('.whl'));
  if (wheels.length === 0) return;
  const python = await findPython([TWINE], { root: job.workspaceRoot }).catch(() =>
    managedPython([TWINE]),
  );
  const isAddress = registry?.includes('://');
  const destination = registry ? [`--repository${isAddress ? '-url' : ''}=${registry}`] : [];
  const command = dryRun
    ? ['check', '--strict']
    : ['upload', '--non-interactive', '--disable-progress-bar', '--verbose', ...destination];
  // Or else twine would break its lines, and prefer that address to a name.
  const env = { COLUMNS: '1000', ...(registry && { TWINE_REPOSITORY_URL: undefined }) };

  for (const wheel of wheels) {
    const args = ['-m', 'twine', '--no-color', ...command, `${packages}/${wheel}`];
    const result = await run(python, args, { cwd: job.workspaceRoot, env, timeLimit: 3600 });
    if (!result.ok && !PRESENT.test(result.stdout + result.stderr)) {
      throw programFailure(`could not publish ${wheel}: \`twine\``, result);
    }
    job.report(wheel, result.ok ? 'published' : 'present');
  }
}

export const publisher: Publisher = { registry: 'pypi', publish };
