import { findPython, runChecked } from '@ea/core/toolchain';
import { expect, it } from 'vitest';
import { pythonVersion } from './pep440';
import { HATCHLING } from './versions';

it.each([
  ['1.4.0-0', '1.4.0.dev0'],
  ['1.4.0-next.1', '1.4.0.dev1'],
  ['1.4.0-post.2', '1.4.0.dev2'],
  ['1.4.0-canary.3f2a+linux', '1.4.0.dev0+3f2a.linux'],
  ['1.4.0-beta.1.2', '1.4.0.beta1+2'],
])('spells %s as %s', (version, spelled) => {
  expect(pythonVersion(version)).toBe(spelled);
});

it.each(['1.4.0', '1.4.0+abc', '1.4.0-rc.1', '1.4.0-beta.1.dev.2', '1.4.0.post1', '2026.1'])(
  'leaves %s as it is',
  (version) => {
    expect(pythonVersion(version)).toBe(version);
  },
);

it('gives versions that pip puts in order, below the release', async () => {
  const series = [
    '0 1 10 alpha alpha.1 alpha.1.1 alpha.2 beta beta.2 beta.11 rc.1',
    'next next.1 next.1.2 next.1.10 next.2 next.10',
    ...'r1 rev.1 - --.- x-y.7 0a.b 0.3.7 SNAPSHOT alpha.beta dev.1.dev.2 1+b-c'.split(' '),
  ].map((each) => ['1.3.9', ...each.split(' ').map((tail) => `1.4.0-${tail}`), '1.4.0']);
  const program = `import json, sys
from packaging.version import Version
print([s for s in json.loads(sys.argv[1]) if any(Version(a) >= Version(b) for a, b in zip(s, s[1:]))])`;
  const args = ['-c', program, JSON.stringify(series.map((each) => each.map(pythonVersion)))];
  expect(await runChecked('compare the versions', await findPython([HATCHLING]), args)).toBe(
    '[]\n',
  );
});
