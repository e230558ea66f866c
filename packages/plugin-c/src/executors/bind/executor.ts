import { batchExecutor, bindWork, checkingOptions, executor } from '@ea/core/nx';
import { language } from '../../index';
import schema from './schema.json';

const bind = checkingOptions(schema, bindWork(language));

export default executor(bind);
export const batch = batchExecutor(bind);
