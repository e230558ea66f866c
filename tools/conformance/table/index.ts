import type { Case } from '../case';
import { GUARDED } from './guarded';
import { INCLUDED } from './included';
import { LENGTHS } from './lengths';
import { MEANING } from './meaning';
import { MENDED } from './mended';
import { NAMES } from './names';
import { OUTS } from './outs';
import { OVERLAPS } from './overlaps';
import { PROVEN } from './proven';
import { SCALARS } from './scalars';
import { SHAPES } from './shapes';
import { SIZES } from './sizes';
import { SPEC } from './spec';
import { STRUCTS } from './structs';

/** Every expected value is worked out from the fixture's source, never taken from a binding. */
export const CASES: readonly Case[] = [
  SPEC,
  LENGTHS,
  OUTS,
  OVERLAPS,
  SIZES,
  SHAPES,
  PROVEN,
  GUARDED,
  INCLUDED,
  MEANING,
  MENDED,
  SCALARS,
  STRUCTS,
  NAMES,
].flat();
