import { batchExecutor, bindWork, checkingOptions, executor, type LinkOptions } from '@ea/core/nx';
import { crateName } from '../../generate/crate';
import { crateLanguage } from '../../index';
import schema from './schema.json';

export interface BindOptions extends LinkOptions {
  readonly strict?: boolean;
  readonly crate?: string;
}

const bind = checkingOptions(
  schema,
  bindWork<BindOptions>(({ crate }, { projectName }) =>
    crateLanguage(crate ?? crateName(projectName)),
  ),
);

export default executor(bind);
export const batch = batchExecutor(bind);
