import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure } from '../../model/diagnostic';
import { cached } from '../system/cache';
import { inScratch } from '../system/files';
import { adaptToOlderGlibc } from './glibc';
import { chosenCompiler, hostArchitecture, PYTHON_HINT, SYSTEM_PYTHON } from '../system/host';
import { programFailure, run, runChecked } from '../system/run';
import { PINNED_COMPILER } from './versions';

const { name: PACKAGE, version: VERSION } = PINNED_COMPILER;
const MEMBER = 'ea/bin/ea';
const OWN_BUILD = 'set EA_COMPILER to your own build of the Eä compiler';

export const COMPILER_HINT =
  'correct the `compiler` option or EA_COMPILER; without them the pinned compiler is fetched';

/** The path of the real Eä compiler: the user's, or the pinned one, fetched on first use. */
export async function findCompiler(option?: string): Promise<string> {
  const chosen = chosenCompiler(option);
  if (chosen) return chosen;
  if (process.platform !== 'linux') {
    throw failure(`the pinned Eä compiler is for Linux, and this is ${process.platform}`, {
      hint: OWN_BUILD,
    });
  }
  return join(await cached(`${PACKAGE}-${VERSION}-${hostArchitecture()}`, install), 'ea');
}

async function install(folder: string): Promise<void> {
  console.error(`Fetching the Eä compiler (${PACKAGE} ${VERSION}) with pip. This happens once.`);
  const { unzipSync } = await import('fflate');
  const wheel = await inScratch(download);
  const member = unzipSync(wheel, { filter: ({ name }) => name === MEMBER })[MEMBER];
  if (!member) throw new Error(`the pinned wheel has no ${MEMBER}`);

  const path = join(folder, 'ea');
  const elf = Buffer.from(member.buffer, member.byteOffset, member.length);
  writeFileSync(path, elf, { mode: 0o755 });
  let started = await run(path, ['--version'], { timeLimit: 60, hint: OWN_BUILD });
  if (!started.ok && started.stderr.includes('GLIBC_')) {
    adaptToOlderGlibc(elf);
    writeFileSync(path, elf);
    started = await run(path, ['--version'], { timeLimit: 60 });
  }
  if (started.ok) return;
  throw programFailure('the pinned Eä compiler does not start here: it', started, {
    hint: `it needs glibc 2.36 or later; ${OWN_BUILD}`,
  });
}

/** Goes through pip so that the user's index, proxy and certificates apply. */
async function download(folder: string): Promise<Buffer> {
  const flags = ['--no-deps', '--only-binary=:all:', '--disable-pip-version-check', '--quiet'];
  await runChecked(
    'download the Eä compiler',
    SYSTEM_PYTHON,
    ['-m', 'pip', 'download', ...flags, '--dest', folder, `${PACKAGE}==${VERSION}`],
    {
      // That setting guards against installs, and nothing is installed.
      env: { PIP_REQUIRE_VIRTUALENV: '0' },
      timeLimit: 1800,
      hint: PYTHON_HINT,
      failureHint: `check that pip is installed and can reach its index, or ${OWN_BUILD}`,
    },
  );

  const [name] = readdirSync(folder);
  const wheel = name === undefined ? Buffer.alloc(0) : readFileSync(join(folder, name));
  const expected = PINNED_COMPILER.sha256[hostArchitecture()];
  const found = createHash('sha256').update(wheel).digest('hex');
  if (found === expected) return wheel;
  throw failure(`the download of ${PACKAGE} ${VERSION} has SHA-256 ${found}, not ${expected}`, {
    hint: `it was discarded; run \`pip cache remove ea_compiler\` and try again, or ${OWN_BUILD}`,
  });
}
