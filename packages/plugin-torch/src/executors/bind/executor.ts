import { batchExecutor, bindWork, executor } from '@ea/core/nx';
import { language } from '../../index';

const bind = bindWork(language);

export default executor(bind);
export const batch = batchExecutor(bind);
