/** What a managed environment holds. A user's own may have any version of these. */
export const NUMPY = 'numpy==2.4.6';
export const PYTEST = 'pytest==9.2.0';
export const HATCHLING = 'hatchling==1.33.0';
export const TWINE = 'twine==7.0.0';

/** Earlier ones cannot read a tensor, having no `from_dlpack`, or even import a binding. */
export const OLDEST_NUMPY = '1.23';

export const TEST_REQUIREMENTS = [NUMPY, PYTEST];
