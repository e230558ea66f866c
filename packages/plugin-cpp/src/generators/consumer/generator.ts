import { compileFlagsFile, consumerGenerator } from '@ea/core/nx';
import { starterSources } from '../../generate/starter';

export default consumerGenerator('cpp', ['@ea/plugin-cpp'], ({ bindings, modules, starter }) => [
  compileFlagsFile('-std=c++20', bindings),
  ...starterSources(modules, starter),
]);
