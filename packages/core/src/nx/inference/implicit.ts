import type { DependencyType } from '@nx/devkit';

// Nx keeps a static edge until its file changes, and ours may rest on several files. The value is
// spelled out because devkit is slow to load.
export const IMPLICIT = 'implicit' as unknown as DependencyType.implicit;
