import { programTests } from '@ea/core/nx';
import { CXX_HINT, cxxCommand } from '@ea/core/toolchain';
import { printLoadCheck } from '../../generate/load-check';

export default programTests({
  language: 'cpp',
  title: 'C++',
  extensions: ['cpp', 'cc', 'cxx'],
  compiler: cxxCommand,
  hint: CXX_HINT,
  standard: '-std=c++20',
  flagsVariable: 'CXXFLAGS',
  printLoadCheck,
});
