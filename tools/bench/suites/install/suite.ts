import { runChecked, writeFiles } from '@ea/core/toolchain';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../packages';
import type { Context, Findings, Measurement } from '../../suite';

/** The peer: the first release. A shallow clone does not have it. */
const RELEASE = '9883e89';
const ROUNDS = 2;

const STEPS = {
  'install from git, processor time': 'npm install --save-dev "git+$EA_REPOSITORY"',
  'ea-install, processor time': 'npx --no-install ea-install',
};
const BOTH = 'both, processor time';

/** What is committed, installed into an empty folder. The first round fills npm's cache. */
export async function measure({ scratch }: Context): Promise<Findings> {
  const measurements: Measurement[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [subject, revision] of Object.entries({ HEAD: 'HEAD', release: RELEASE })) {
      const args = ['rev-parse', '--verify', `${revision}^{commit}`];
      const commit = await runChecked(`find ${revision}`, 'git', args, { cwd: ROOT });
      const url = `${pathToFileURL(ROOT).href}#${commit.trim()}`;
      const folder = join(scratch, 'workspace');
      writeFiles(folder, [{ path: 'package.json', content: '{ "name": "mine" }' }]);
      let total = 0;
      for (const [task, command] of Object.entries(STEPS)) {
        const nanoseconds = await processorTime(command, folder, url);
        measurements.push({ task, subject, nanoseconds });
        total += nanoseconds;
      }
      measurements.push({ task: BOTH, subject, nanoseconds: total });
      rmSync(folder, { recursive: true });
    }
  }
  return {
    versions: [`npm ${(await runChecked('ask npm', 'npm', ['--version'])).trim()}`],
    measurements,
    targets: [{ task: BOTH, subject: 'HEAD', peer: 'release', atMost: { times: 0.33 } }],
  };
}

/** User and system time of a command and all that it starts, in nanoseconds. */
async function processorTime(command: string, cwd: string, url: string): Promise<number> {
  const env = {
    EA_REPOSITORY: url,
    LC_ALL: 'C',
    npm_config_audit: 'false',
    npm_config_prefer_offline: 'true',
  };
  const script = `TIMEFORMAT='%U %S'; { time ${command} >&3 2>&3; } 3>&2 2>&1`;
  const printed = await runChecked(command, 'bash', ['-c', script], { cwd, env, timeLimit: 1800 });
  return printed.split(' ').reduce((sum, seconds) => sum + Number(seconds) * 1e9, 0);
}
