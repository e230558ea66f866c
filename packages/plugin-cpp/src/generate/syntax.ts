import { C_LAYOUT, cPacked, isReservedInCpp, type Code, type Layout } from '@ea/core';

export const LAYOUT: Layout = C_LAYOUT;

export function isReserved(name: string): boolean {
  return isReservedInCpp(name);
}

/** Items between commas, as many to a line as fit. The last of `open` is an opening bracket. */
export function packed(open: string, items: readonly string[], close: string): Code {
  return cPacked(open, items, close);
}
