// Uploads the crate with `cargo publish`, which reads Cargo's own settings and credentials.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Publisher, PublishJob } from '@ea/core/nx';
import { programFailure, run } from '@ea/core/toolchain';
import { CARGO_HINT } from './versions';

/** Cargo finds a token only by a registry's name, so an address is given this one. */
const NAME = 'release';

const PRESENT = /already exists on|is already uploaded/;

async function publish(job: PublishJob): Promise<void> {
  const { packages, registry, scratch } = job;
  const entries = readdirSync(packages, { withFileTypes: true });
  const archive = entries.find((each) => each.isFile())?.name ?? '';
  const folder = entries.find((each) => each.isDirectory())?.name ?? '';
  // Cargo writes into the folder, and would take it for a member of a workspace above.
  cpSync(join(packages, folder), join(scratch, 'crate'), { recursive: true });

  const isAddress = registry?.includes('://');
  const args = [
    ...['publish', '--allow-dirty', '--color=never'],
    ...[`--manifest-path=${scratch}/crate/Cargo.toml`, `--target-dir=${scratch}/target`],
    ...(registry ? [`--registry=${isAddress ? NAME : registry}`] : []),
    ...(job.dryRun ? ['--dry-run'] : []),
  ];
  const result = await run('cargo', args, {
    // That folder chooses the toolchain and the settings.
    cwd: job.projectRoot,
    // Told that it is for docs.rs, the crate builds though it has no archive for this machine.
    env: { DOCS_RS: '1', ...(isAddress && { CARGO_REGISTRIES_RELEASE_INDEX: registry }) },
    timeLimit: 3600,
    hint: CARGO_HINT,
  });
  if (PRESENT.test(result.stderr)) {
    job.report(archive, 'present');
    return;
  }
  if (!result.ok) throw programFailure(`could not publish ${archive}: \`cargo\``, result);
  // Such as that the crate has no licence, which crates.io would refuse.
  for (const [warning] of result.stderr.matchAll(/^warning: manifest .*/gm)) job.log(warning);
  job.report(archive, 'published');
}

export const publisher: Publisher = { registry: 'cargo', publish };
