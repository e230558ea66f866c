// Nx 22 has these only under other names, which later versions have deprecated.
import type { NxPlugin } from '@nx/devkit';

export type CreateNodes<Options = unknown> = NonNullable<NxPlugin<Options>['createNodes']>;
export type CreateNodesContext = Parameters<CreateNodes[1]>[2];
export type CreateNodesResults = Awaited<ReturnType<CreateNodes[1]>>;
