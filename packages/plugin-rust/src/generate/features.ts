import type { Feature } from '@ea/core';

export const FEATURES: readonly Feature[] = ['guards', 'scalars', 'inplace'];
