import { beforeAll, describe, expect, it } from 'vitest';
import { needsOf, type Capability, type Case, type RefusalKind } from './case';
import { CASES } from './table';
import type { Argument, Item } from './values';

/**
 * What one call did. Each value is a flat list of numbers in decimal: a struct gives its fields in
 * order, and a `bool` gives 0 or 1.
 */
export interface Outcome {
  /** Absent after an error. */
  readonly results?: readonly (readonly string[])[];
  readonly error?: { readonly type: string; readonly message: string };
  /** In place of both: the language's compiler refuses the call. */
  readonly uncompilable?: true;
  /** The `written` arguments after the call, whether or not it was refused. */
  readonly written: readonly (readonly string[])[];
}

/** How one language runs the table. It also checks that each result has its expected type. */
export interface Driver {
  readonly title: string;
  readonly supports: readonly Capability[];
  /** The `type` of the error for each kind of refusal. */
  readonly errors: Readonly<Partial<Record<RefusalKind, string>>>;
  /** The row as this language has it, where a limit of the language's own comes first. */
  readonly adapt?: (row: Case) => Case;
  /** Makes every call, in one process, through the bindings in that folder. */
  readonly run: (cases: readonly Case[], bindings: string) => Promise<readonly Outcome[]>;
}

/** All that a test needs to call kernels from one language. */
export interface Caller {
  /** Its key in a case's `spelling`. */
  readonly language: string;
  /** Binds `.ea.json` files into `<root>/<language>`, builds any fast path, and returns that folder. */
  readonly bind: (root: string, metadata: readonly string[]) => Promise<string>;
  /** One for each back end or compiler. */
  readonly drivers: readonly Driver[];
}

export function casesFor(supports: readonly Capability[], table = CASES): Case[] {
  const isPassed = (arg: Argument): boolean => !('axis' in arg && supports.includes('shapes'));
  return table
    .filter((each) => needsOf(each).every((need) => supports.includes(need)))
    .map((each) => ({ ...each, args: each.args.filter(isPassed) }));
}

/** Declares a test for each row of the table that the language can express. */
export function conform(driver: Driver, bindings: () => string, table = CASES): void {
  const { title, supports, errors, adapt, run } = driver;
  const cases = casesFor(supports, table).map((each) => adapt?.(each) ?? each);
  describe(`conformance: ${title}`, () => {
    let outcomes: readonly Outcome[] = [];
    beforeAll(async () => {
      outcomes = await run(cases, bindings());
    });

    cases.forEach(({ module, call, about, args, returns = [], refused }, index) => {
      it(`${module}.${call}: ${about}`, () => {
        const { results, error, uncompilable, written } = outcomes[index] ?? {};
        if (uncompilable) {
          expect(['type', 'range']).toContain(refused?.kind);
        } else if (refused) {
          expect(error?.type, error?.message).toBe(errors[refused.kind] ?? 'a refusal');
          for (const text of [`${call}: `, ...refused.mentions])
            expect(error?.message).toContain(text);
        } else {
          expect(error).toBeUndefined();
          const items = returns.map((each) => (each.kind === 'scalar' ? each.value : each.items));
          expect(results?.map(normalise)).toEqual(items.map(flatten));
        }
        const after = args.flatMap((each) => (each.kind === 'written' ? [each.after] : []));
        expect(written?.map(normalise)).toEqual(after.map(flatten));
      });
    });
  });
}

function flatten(item: Item): string[] {
  if (typeof item === 'object') return item.flatMap(flatten);
  return normalise([String(typeof item === 'boolean' ? Number(item) : item)]);
}

/** Integers keep every digit; other numbers are spelled as JavaScript spells them. */
function normalise(numbers: readonly string[]): string[] {
  return numbers.map((text) => (/^-?\d{1,20}$/.test(text) ? text : String(Number(text))));
}
