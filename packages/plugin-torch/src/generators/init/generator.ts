import { initGenerator } from '@ea/core/nx';

export default initGenerator('@ea/plugin-python', '@ea/plugin-cpp', '@ea/plugin-torch');
