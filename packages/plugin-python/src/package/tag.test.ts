import { expect, it } from 'vitest';
import { platformTag } from './tag';

const plain = {
  architecture: 'x86_64',
  cpus: ['x86-64', 'x86-64-v3'],
  needed: ['libc.so.6', 'ld-linux-x86-64.so.2'],
  versions: ['GLIBC_2.2.5'],
};

it.each([
  [{}, 'manylinux_2_17_x86_64'],
  [{ versions: ['GLIBC_2.29', 'GLIBC_2.4'] }, 'manylinux_2_29_x86_64'],
  [{ architecture: 'aarch64', cpus: ['generic'] }, 'manylinux_2_17_aarch64'],
  [{ cpus: ['x86-64-v3'] }, 'linux_x86_64'],
  [{ cpus: ['x86-64', 'avx512'] }, 'linux_x86_64'],
  [{ architecture: 'aarch64', cpus: ['generic', 'dotprod'] }, 'linux_aarch64'],
  [{ cpus: undefined }, 'linux_x86_64'],
  [{ needed: ['libmvec.so.1'] }, 'linux_x86_64'],
  [{ versions: ['GLIBC_ABI_DT_RELR'] }, 'linux_x86_64'],
  [
    { platform: 'linux-x64-musl', needed: ['libc.musl-x86_64.so.1'], versions: [] },
    'musllinux_1_2_x86_64',
  ],
  [{ platform: 'linux-x64-musl', needed: ['libc.so.6'], versions: [] }, 'linux_x86_64'],
  [{ platform: 'windows-x64' }, 'win_amd64'],
  [{ platform: 'macos-x64', versions: ['macOS_11.0'] }, 'macosx_11_0_x86_64'],
  [
    { platform: 'macos-arm64', architecture: 'aarch64', versions: ['macOS_13.3'] },
    'macosx_14_0_arm64',
  ],
])('tags a library with %j', (change, tag) => {
  expect(platformTag([{ ...plain, ...change }], [])).toBe(tag);
});

it('counts what the native module needs', () => {
  const extension = { ...plain, cpus: undefined, versions: ['GLIBC_2.34'] };
  expect(platformTag([plain], [extension])).toBe('manylinux_2_34_x86_64');
  expect(() => platformTag([{ ...plain, architecture: 'aarch64' }], [extension])).toThrow(
    'both aarch64 and x86_64',
  );
});
