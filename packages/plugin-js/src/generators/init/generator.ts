import { initGenerator } from '@ea/core/nx';

export default initGenerator('@ea/plugin-js');
