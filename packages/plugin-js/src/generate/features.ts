import type { Feature } from '@ea/core';

export const FEATURES: readonly Feature[] = ['guards', 'overlaps', 'scalars', 'inplace'];
