import type { Tree } from '@nx/devkit';

/** A step or a job of a workflow, as GitHub spells it. */
export type Step = Readonly<Record<string, unknown>>;
export type Jobs = Readonly<Record<string, object>>;

export const LINUX = 'ubuntu-24.04';
export const CHECKOUT: Step = { uses: 'actions/checkout@v5' };

export interface Setup {
  /** The steps after which Nx runs. */
  readonly plain: readonly Step[];
  /** Those after which `nx affected` does too. */
  readonly affected: readonly Step[];
}

interface Manager {
  readonly lockFile: string;
  readonly cache?: string;
  readonly install: string;
}

const NPM: Manager = { lockFile: 'package-lock.json', cache: 'npm', install: 'npm ci' };

const MANAGERS: readonly Manager[] = [
  { lockFile: 'yarn.lock', install: 'corepack enable\nyarn install --frozen-lockfile' },
  { lockFile: 'pnpm-lock.yaml', install: 'corepack enable\npnpm install --frozen-lockfile' },
];

export function setupSteps(tree: Tree, branch: string): Setup {
  const { lockFile, cache, install } = MANAGERS.find((each) => tree.exists(each.lockFile)) ?? NPM;
  const tools: Step[] = [
    {
      uses: 'actions/setup-node@v5',
      with: { 'node-version': 22, cache, 'package-manager-cache': cache ? undefined : false },
    },
    {
      name: 'Keep the Eä compiler and its tools',
      uses: 'actions/cache@v4',
      with: {
        path: '~/.cache/ea-bindings',
        key: `ea-\${{ github.job }}-\${{ hashFiles('${lockFile}') }}`,
      },
    },
    { run: install },
  ];
  return {
    plain: [CHECKOUT, ...tools],
    affected: [
      { ...CHECKOUT, with: { 'fetch-depth': 0 } },
      ...tools,
      { uses: 'nrwl/nx-set-shas@v4', with: { 'main-branch-name': branch } },
    ],
  };
}
