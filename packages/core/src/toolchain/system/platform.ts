// The platform that options ask for. Nx's inference and the probe load this.
import { failure, quote } from '../../model/diagnostic';
import { platformNamed, platformOf, PLATFORMS, type Platform } from '../../model/platform';
import { hostArchitecture } from './host';

export interface PlatformChoice {
  /** A platform's name, such as `windows-x64`. What is built for it holds no fact of this machine. */
  readonly platform?: string;
  /** A triple such as `aarch64-unknown-linux-gnu`, if not this machine's. */
  readonly targetTriple?: string;
}

/** By a triple or a name, and with neither this machine's. Undefined if there is no such platform. */
export function findPlatform(target: string | undefined): Platform | undefined {
  if (target === undefined) return platformOf(hostArchitecture());
  return PLATFORMS.find(({ name, triples }) => name === target || triples.test(target));
}

export function platformOfTriple(triple?: string): Platform {
  const platform = findPlatform(triple);
  if (platform) return platform;
  throw failure(`cannot build for the target ${quote(triple ?? '')}`, {
    hint: `expected one of ${PLATFORMS.map((each) => quote(each.triple)).join(', ')}`,
  });
}

export function chosenPlatform({ platform: name, targetTriple }: PlatformChoice): Platform {
  if (name === undefined) return platformOfTriple(targetTriple);
  const platform = platformNamed(name);
  if (targetTriple === undefined || platformOfTriple(targetTriple) === platform) return platform;
  throw failure(`the target ${quote(targetTriple)} is not of the platform ${quote(name)}`, {
    hint: 'give only one of the two',
  });
}

export function isHost(platform: Platform | undefined): boolean {
  return platform === findPlatform(undefined);
}

/** The platform whose libraries this machine can load, even if it cannot compile them. */
export function runningPlatform(): Platform | undefined {
  return PLATFORMS.find(
    (each) => each.nodeSystem === process.platform && each.architecture === hostArchitecture(),
  );
}
