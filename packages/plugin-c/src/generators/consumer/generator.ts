import { compileFlagsFile, consumerGenerator } from '@ea/core/nx';
import { starterSources } from '../../generate/starter';

export default consumerGenerator('c', ['@ea/plugin-c'], ({ bindings, modules, starter }) => [
  compileFlagsFile('-std=c11', bindings),
  ...starterSources(modules, starter),
]);
