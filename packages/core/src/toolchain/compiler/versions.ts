/** The compiler that is fetched unless the user names one, and the SHA-256 of each wheel. */
export const PINNED_COMPILER = {
  name: 'ea-compiler',
  version: '1.10.0',
  sha256: {
    x86_64: '4ba87558bf2f6786b57961f485a775eab0d3e29b10b70d97b0bbd1641caa0948',
    aarch64: 'd9563832b99515e95f5c1960c0376ad7bc134809461941286dfe15e0f46b4ffd',
  },
} as const;
