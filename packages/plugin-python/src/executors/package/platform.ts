import { failure } from '@ea/core';
import type { Binary } from '@ea/core/toolchain';

type Needs = Omit<Binary, 'content'>;

/** The parts of glibc, which every manylinux system has. */
const GLIBC = /^(lib(c|m|dl|rt|pthread)|ld-linux-[\w-]+)\.so\.\d+$/;
/** The oldest glibc 2.x for which both architectures have a tag. */
const OLDEST_MINOR = 17;
const ANY_CPU = ['x86-64', 'generic'];

/**
 * A `manylinux` tag promises that the wheel runs on every such machine with that glibc. No tag can
 * name a CPU level or another library, so a wheel that needs one is plain `linux`.
 */
export function platformTag(libraries: readonly Needs[], extensions: readonly Needs[]): string {
  const all = [...libraries, ...extensions];
  const [architecture = '', other] = new Set(all.map((each) => each.architecture));
  if (other) {
    throw failure(`one wheel cannot hold binaries for both ${architecture} and ${other}`, {
      hint: 'package on the architecture of the libraries, or set `nativeTargetName` to false',
    });
  }
  const minors = all
    .flatMap(({ versions }) => versions)
    .map((version) => Number(/^GLIBC_2\.(\d+)/.exec(version)?.[1]));
  const isPortable =
    libraries.every(({ cpus }) => cpus?.some((cpu) => ANY_CPU.includes(cpu))) &&
    all.every(({ needed }) => needed.every((name) => GLIBC.test(name))) &&
    minors.every(Number.isInteger);
  const system = isPortable ? `manylinux_2_${Math.max(OLDEST_MINOR, ...minors)}` : 'linux';
  return `${system}_${architecture}`;
}
