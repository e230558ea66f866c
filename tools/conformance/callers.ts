import { C } from './c/caller';
import { CPP } from './cpp/caller';
import { PYTHON } from './python/caller';
import { RUST } from './rust/caller';
import type { Caller } from './suite';
import { TORCH } from './torch/caller';

/** For a test that holds a table of its own against every language. */
export const CALLERS: readonly Caller[] = [PYTHON, RUST, C, CPP, TORCH];
