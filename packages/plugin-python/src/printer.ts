// The parts of the printer, for plugins that write Python too.
export { printCall, type CallSite } from './generate/call';
export { printFfi } from './generate/ffi';
export { Globals } from './generate/globals';
export { printCopies, printOverlap, type Memory } from './generate/overlaps';
export { pythonSupport, readSupport, type Support } from './generate/support';
export {
  docstring,
  exportList,
  isReserved,
  LAYOUT,
  literal,
  raise,
  string,
} from './generate/syntax';
export { pythonType } from './generate/types';
export { printBroadcasts } from './generate/broadcasts';
