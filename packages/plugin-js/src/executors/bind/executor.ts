import { batchExecutor, bindWork, checkingOptions, executor } from '@ea/core/nx';
import { packageName } from '../../generate/package';
import { packageLanguage } from '../../index';
import schema from './schema.json';

export interface BindOptions {
  readonly strict?: boolean;
  readonly package?: string;
}

const bind = checkingOptions(
  schema,
  bindWork<BindOptions>(
    (options, { projectName }) => packageLanguage(options.package ?? packageName(projectName)),
    { native: true },
  ),
);

export default executor(bind);
export const batch = batchExecutor(bind);
