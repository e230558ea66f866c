import type { NxJsonConfiguration, Tree } from '@nx/devkit';
import { stringify } from 'yaml';
import { failure } from '../../../model/diagnostic';
import { devkit } from '../../devkit';
import { allProjects, createFiles } from '../../generate';
import { foreignName } from '../../inference/consumer-targets';
import { CORE_DEFAULTS, type CoreOptions } from '../../inference/core-targets';
import { languagesIn } from '../../inference/target-names';
import { CORE_PLUGIN } from '../../layout';
import { registered } from '../../registry';
import { platformJobs } from './platforms';
import { setupSteps } from './steps';
import { testJobs } from './tests';

export interface WorkflowOptions {
  readonly name?: string;
  readonly machines?: number;
}

const REMOTE_CACHE = {
  NX_SELF_HOSTED_REMOTE_CACHE_SERVER: '${{ secrets.NX_CACHE_SERVER }}',
  NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN: '${{ secrets.NX_CACHE_TOKEN }}',
};

export default async function ciWorkflow(tree: Tree, options: WorkflowOptions): Promise<void> {
  const { name = 'CI', machines = 1 } = options;
  const { formatFiles, readNxJson } = await devkit();
  const nxJson = readNxJson(tree) ?? {};
  const branch = nxJson.defaultBase?.replace(/^origin\//, '') ?? 'main';
  const setup = setupSteps(tree, branch);
  const workflow = {
    name,
    on: { push: { branches: [branch] }, pull_request: null },
    permissions: { actions: 'read', contents: 'read' },
    env: {
      TARGETS: targetsOf(nxJson).join(),
      ...(machines > 1 && { MACHINES: machines, ...REMOTE_CACHE }),
    },
    jobs: { ...testJobs(setup, machines), ...platformJobs(setup, await allProjects(), tree.root) },
  };
  const text = stringify(workflow, {
    aliasDuplicateObjects: false,
    lineWidth: 0,
    nullStr: '',
    singleQuote: true,
  });
  const file = name.toLowerCase().replace(/\W+/g, '-');
  createFiles(tree, [{ path: `.github/workflows/${file}.yml`, text }]);
  await formatFiles(tree);
}

/** `lint`, `test` and `build` where they are turned on. Each language's tests stand in for `test`. */
function targetsOf(nxJson: NxJsonConfiguration): string[] {
  const core = registered(nxJson).find(({ plugin }) => plugin === CORE_PLUGIN);
  if (!core) {
    throw failure('nx.json does not list our plugins', { hint: "run a language plugin's `init`" });
  }
  const options = { ...CORE_DEFAULTS, ...(core.options as Partial<CoreOptions> | undefined) };
  const tests = languagesIn(nxJson).map((language) => foreignName(language, 'test', nxJson));
  const targets = [
    options.lintTargetName,
    options.testTargetName || tests,
    options.buildTargetName,
  ];
  const named = targets.flat().flatMap((each) => each || []);
  return named.length > 0 ? named : [options.emitMetadataTargetName || 'compile'];
}
