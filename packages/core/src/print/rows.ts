import { ROOT } from '../root';

/** The path of `ea_rows.h`, with which a printer of C or C++ broadcasts, walks and compares stacks. */
export const ROWS_HEADER: string = `${ROOT}/support/ea_rows.h`;
