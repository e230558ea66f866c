import { mergeConfig } from 'vite';
import { library } from '../../tools/build/library.mts';
import { manual } from '../../tools/build/manual.mts';

export default mergeConfig(library(import.meta.dirname), { plugins: [manual()] });
