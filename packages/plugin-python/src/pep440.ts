const PRERELEASE = /^(\d+\.\d+\.\d+)-([\da-z.-]+)(?:\+([\da-z.-]+))?$/;
const STAGE = /^(?:a|alpha|b|beta|c|rc|pre|preview|dev)$/;
/** What PEP 440 itself reads as coming before the release. */
const ITS_OWN =
  /^((a|alpha|b|beta|c|rc|pre|preview)[.-]?\d*(-\d+|[.-]?(post|rev|r)[.-]?\d*)?|dev[.-]?\d*$)([.-]?dev[.-]?\d*)?$/;

/**
 * A semver prerelease as a version that pip also puts below the release. A label that PEP 440 lacks
 * becomes `dev`, and what follows the first number becomes a local version. Others stay as they are.
 */
export function pythonVersion(version: string): string {
  const [, release, prerelease, build = ''] = PRERELEASE.exec(version.toLowerCase()) ?? [];
  if (!release || !prerelease || ITS_OWN.test(prerelease)) return version;
  const [head = '', label = '', number = ''] =
    /^((?:[a-z]+[.-])*[a-z]+)?[.-]?(\d*)(?=$|[.-])/.exec(prerelease) ?? [];
  const stage = STAGE.test(label) ? label : 'dev';
  const local = `${prerelease.slice(head.length)}.${build}`.match(/[\da-z]+/g);
  return `${release}.${stage}${number || 0}${local ? `+${local.join('.')}` : ''}`;
}
