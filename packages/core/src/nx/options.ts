import * as z from 'zod';
import { EaError, quote, type Diagnostic } from '../model/diagnostic';
import { suggest } from '../model/names';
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
  const rules = new Map(
    Object.entries(schema.properties).map(([name, rule]) => [
      name,
      z.fromJSONSchema({ ...rule, allOf: undefined }),
    ]),
  );
  return async (options, task) => {
    const faults = Object.entries(options).flatMap(([name, value]) => check(name, value, rules));
    if (faults.length > 0) throw new EaError(faults);
    await work(options, task);
  };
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
