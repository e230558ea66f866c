import { programTests } from '@ea/core/nx';
import { CC_HINT, ccCommand } from '@ea/core/toolchain';
import { printLoadCheck } from '../../generate/starter';

export default programTests({
  language: 'c',
  title: 'C',
  extensions: ['c'],
  compiler: ccCommand,
  hint: CC_HINT,
  standard: '-std=gnu11',
  flagsVariable: 'CFLAGS',
  printLoadCheck,
});
