// The platform that options ask for. Nx's inference and the probe load this.
import { failure, quote } from '../../model/diagnostic';
import { platformOf, PLATFORMS, type Platform } from '../../model/platform';
import { hostArchitecture } from './host';

/** With no triple, this machine's. Undefined if it is no target that can be built for. */
export function findPlatform(triple: string | undefined): Platform | undefined {
  if (triple === undefined) return platformOf(hostArchitecture());
  return PLATFORMS.find(({ triples }) => triples.test(triple));
}

export function platformOfTriple(triple?: string): Platform {
  const platform = findPlatform(triple);
  if (platform) return platform;
  throw failure(`cannot build for the target ${quote(triple ?? '')}`, {
    hint: `expected ${PLATFORMS.map((each) => quote(each.triple)).join(' or ')}`,
  });
}

export function isHost(platform: Platform | undefined): boolean {
  return platform === findPlatform(undefined);
}
