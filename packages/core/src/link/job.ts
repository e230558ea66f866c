import type { FastMath } from '../ir/fastmath';
import type { GuardMode, Module } from '../model/module';
import type { Platform } from '../model/platform';
import type { Twins } from '../rewrite/twin';
import type { Build } from './builds';
import type { Feature } from './cpu-features';

/** What one run of the Eä compiler gave. */
export interface Unit {
  /** What follows the module's name in that of its object. */
  readonly suffix: string;
  readonly ir: string;
  readonly exports: readonly string[];
  readonly recursion?: Twins['recursion'];
  readonly fastMath?: FastMath;
}

/** All that a library or an archive is made from. */
export interface LinkJob {
  readonly platform: Platform;
  readonly module: Module;
  /** The source's name, for errors. */
  readonly file: string;
  /** The version of the Eä compiler that its proofs are for. */
  readonly compiler: string;
  readonly guards?: GuardMode;
  readonly units: readonly Unit[];
  /** Lowest first. */
  readonly builds: readonly (Build & { readonly features: readonly Feature[] })[];
  readonly optLevel: number;
}

export type Product = 'library' | 'archive';
