import type * as z from 'zod';
import { EaError, quote, type Diagnostic } from '../model/diagnostic';
import { suggest } from '../model/names';
import { at } from '../toolchain/system/json';
import type { Work } from './task';

export interface OptionsSchema {
  readonly properties: Readonly<Record<string, object>>;
}

/**
 * Checks a task's options before its work. Nx's own check ends a whole batch, and does not say
 * why. So the schema of a batched executor allows additional properties and gives each property an
 * empty `allOf`, at which Nx stops checking, though it still converts values and fills in defaults.
 */
export function checkingOptions<Options extends object>(
  schema: OptionsSchema,
  work: Work<Options>,
): Work<Options> {
  return async (options, task) => {
    // Most tasks have only the defaults, and zod takes longer to load than they take to run.
    const given = Object.entries(options).filter(
      ([name, value]) =>
        !Object.hasOwn(schema.properties, name) || value !== at(schema.properties, name, 'default'),
    );
    const rules = given.length > 0 ? await rulesOf(schema) : new Map<string, z.ZodType>();
    const faults = given.flatMap(([name, value]) => check(name, value, rules));
    if (faults.length > 0) throw new EaError(faults);
    await work(options, task);
  };
}

async function rulesOf({ properties }: OptionsSchema): Promise<Map<string, z.ZodType>> {
  const { fromJSONSchema } = await import('zod');
  return new Map(
    Object.entries(properties).map(([name, rule]) => [
      name,
      fromJSONSchema({ ...rule, allOf: undefined }),
    ]),
  );
}

function check(name: string, value: unknown, rules: ReadonlyMap<string, z.ZodType>): Diagnostic[] {
  const rule = rules.get(name);
  if (!rule) {
    const message = `this target has no option ${quote(name)}`;
    return [{ severity: 'error', message, hint: suggest(name, [...rules.keys()]) }];
  }
  const [issue] = rule.safeParse(value).error?.issues ?? [];
  if (!issue) return [];
  const message = `the option ${quote(name)} cannot be ${quote(JSON.stringify(value))}`;
  const hint =
    /expected .*/.exec(issue.message)?.[0] ?? "the target's `--help` says what it may be";
  return [{ severity: 'error', message, hint }];
}
