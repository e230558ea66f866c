/**
 * What a managed environment holds. A user's own may have other versions. Building uses the same
 * environment as testing, since torch takes gigabytes; NumPy is there as torch warns without it.
 * These pins are not the Python plugin's, so that a release of that one reinstalls nothing here.
 */
export const TORCH = 'torch==2.16.0';
export const PYTEST = 'pytest==9.2.0';

/** The oldest that the generated code runs on. */
export const OLDEST_TORCH = [2, 6] as const;

export const TEST_REQUIREMENTS = [TORCH, PYTEST, 'numpy==2.4.6'];
