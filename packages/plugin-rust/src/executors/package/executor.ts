import { checkHasArchives, executor, shippingWork } from '@ea/core/nx';
import { buildPackage, type Options } from '../../package';

export default executor(
  shippingWork<Options>('rust', (options, job, task) => {
    const link =
      options.link ?? (task.modules.every(({ kind }) => kind === 'source') ? 'static' : 'dynamic');
    if (link === 'static') checkHasArchives(task);
    return buildPackage({ ...options, link }, job);
  }),
);
