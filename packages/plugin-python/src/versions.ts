/** What a managed environment holds. A user's own may have any version of these. */
export const NUMPY = 'numpy==2.4.6';
export const PYTEST = 'pytest==9.2.0';
export const HATCHLING = 'hatchling==1.33.0';

export const TEST_REQUIREMENTS = [NUMPY, PYTEST];
