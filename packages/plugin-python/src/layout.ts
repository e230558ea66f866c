/** The folder of a project that holds its own part of the package. */
export const OWN_CODE_FOLDER = 'src';
