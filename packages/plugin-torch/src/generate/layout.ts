import { createHash } from 'node:crypto';
import type { Library } from './ops/operator';
import { printSchema } from './schema/model';

/** The names of a module's files. */
export function filesOf(module: string): Record<'python' | 'header' | 'source' | 'native', string> {
  const stem = `${module}_torch`;
  return {
    python: `${stem}.py`,
    header: `${stem}.hpp`,
    source: `${stem}.cpp`,
    native: `lib${stem}.so`,
  };
}

/** What all the modules of a folder share: `.hpp` and `.cpp`. No module's file has a `-`. */
export const RUNTIME = 'ea-torch';

/** Where `native-torch` leaves its libraries, from the folder of `bind-torch`. */
export const NATIVE_DIRECTORY = '../torch-native';

/** Tells the Python module whether a native library has just its own operators. */
export function digestOf({ plan, operators }: Library): string {
  const facts = [
    plan.fingerprint,
    plan.exports,
    operators.map(({ schema }) => printSchema(schema)),
  ];
  const text = JSON.stringify(facts, (key, value: unknown) => {
    if (key === 'doc') return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  });
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
