import { library } from '../../tools/build/library.mts';

export default library(import.meta.dirname);
