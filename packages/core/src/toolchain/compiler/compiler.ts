import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { failure, type EaError } from '../../model/diagnostic';
import { isWholeElf } from '../linker/elf';
import { cachedWhole, cacheFolder } from '../system/cache';
import { inScratch } from '../system/files';
import { adaptToOlderGlibc, OLDEST_GLIBC } from './glibc';
import { chosenCompiler, hostArchitecture } from '../system/host';
import { requireLinux } from '../system/linux';
import { programFailure, run, type RunResult } from '../system/run';
import { fetchWheel } from '../system/wheel';
import { PINNED_COMPILER } from './versions';

const { name: PACKAGE, version: VERSION } = PINNED_COMPILER;
const MEMBER = 'ea/bin/ea';
const OWN_BUILD = 'set EA_COMPILER to your own build of the Eä compiler';

/** What the compiler links besides glibc, and the packages that have it. */
const SYSTEM_PACKAGES = new Map([
  ['libffi.so.8', { apt: 'libffi8', dnf: 'libffi' }],
  ['libtinfo.so.6', { apt: 'libtinfo6', dnf: 'ncurses-libs' }],
  ['libzstd.so.1', { apt: 'libzstd1', dnf: 'libzstd' }],
  ['libz.so.1', { apt: 'zlib1g', dnf: 'zlib' }],
  ['libstdc++.so.6', { apt: 'libstdc++6', dnf: 'libstdc++' }],
  ['libgcc_s.so.1', { apt: 'libgcc-s1', dnf: 'libgcc' }],
]);

export const COMPILER_HINT =
  'correct the `compiler` option or EA_COMPILER; without them the pinned compiler is fetched';

/** The path of the real Eä compiler: the user's, or the pinned one, fetched on first use. */
export async function findCompiler(option?: string): Promise<string> {
  const chosen = chosenCompiler(option);
  if (chosen) return chosen;
  requireLinux('the pinned Eä compiler');
  const name = `${PACKAGE}-${VERSION}-${hostArchitecture()}`;
  const earlier = join(cacheFolder(), name, 'ea');
  const folder = await cachedWhole(
    `${name}-glibc${OLDEST_GLIBC}`,
    (each) => isWholeElf(join(each, 'ea')),
    (each) => install(each, earlier),
  );
  return join(folder, 'ea');
}

/** `earlier` is where a release that adapted it less far kept its copy, which saves a download. */
async function install(folder: string, earlier: string): Promise<void> {
  const path = join(folder, 'ea');
  const elf = isWholeElf(earlier) ? readFileSync(earlier) : await fetchExecutable();
  // Even where it would start as it is: the cache may be shared with an older system.
  adaptToOlderGlibc(elf);
  writeFileSync(path, elf, { mode: 0o755 });
  const started = await run(path, ['--version'], { timeLimit: 60, hint: OWN_BUILD });
  if (started.ok) return;
  throw (
    missingLibrary(started) ??
    programFailure('the pinned Eä compiler does not start here: it', started, {
      hint: `it needs glibc ${OLDEST_GLIBC} or later; ${OWN_BUILD}`,
    })
  );
}

/** The error for a compiler that did not start for want of a system library, if that is why. */
export function missingLibrary({ stderr }: RunResult): EaError | undefined {
  const library = /loading shared libraries: (\S+): cannot open shared object/.exec(stderr)?.[1];
  if (library === undefined) return undefined;
  const packages = SYSTEM_PACKAGES.get(library);
  return failure(
    `the Eä compiler needs the system library \`${library}\`, which is not installed`,
    {
      hint: packages
        ? `run \`apt install ${packages.apt}\` on Debian or Ubuntu, or \`dnf install ${packages.dnf}\` on Fedora or RHEL`
        : 'install the package that has it',
    },
  );
}

async function fetchExecutable(): Promise<Buffer> {
  const { unzipSync } = await import('fflate');
  const words = { title: 'the Eä compiler', otherwise: OWN_BUILD };
  const wheel = await inScratch(async (folder) =>
    readFileSync(await fetchWheel(PINNED_COMPILER, folder, words)),
  );
  const member = unzipSync(wheel, { filter: ({ name }) => name === MEMBER })[MEMBER];
  if (!member) throw new Error(`the pinned wheel has no ${MEMBER}`);
  return Buffer.from(member.buffer, member.byteOffset, member.length);
}
