import { batchExecutor, bindWork, executor } from '@ea/core/nx';
import { crateLanguage, crateName } from '../../index';

export interface BindOptions {
  readonly strict?: boolean;
  readonly crate?: string;
}

const bind = bindWork<BindOptions>(({ crate }, { projectName }) =>
  crateLanguage(crate ?? crateName(projectName)),
);

export default executor(bind);
export const batch = batchExecutor(bind);
