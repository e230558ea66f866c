/** What a new consumer asks for, if the workspace has none. */
export const VITEST = '^4.1.0';
