// The C of a module's addon.
import {
  cHelpersIn,
  cNamesIn,
  commaList,
  cResultType,
  cString,
  cType,
  fillTemplate,
  generatedNotice,
  helpersFor,
  indented,
  rawFunctionsOf,
  render,
  separated,
  type Code,
  type Layout,
  type ModulePlan,
  type RawType,
  type Signature,
} from '@ea/core';
import { createHash } from 'node:crypto';
import { PLUGIN } from './layout';
import { readOwnFile } from './support';

const C: Layout = { indent: '    ', width: 100 };

export interface Addon {
  readonly text: string;
  /** A digest of the rest of the text, by which the binding knows its addon. */
  readonly key: string;
}

export function printAddon(plan: ModulePlan): Addon {
  // Kernels of one signature share a function.
  const calls = new Map<string, { name: string; lines: string[] }>();
  const kernels = rawFunctionsOf(plan)
    .filter(({ exported }) => exported.kind === 'call')
    .map(({ symbol, signature }) => {
      const type = typeOf(signature, '');
      const name = `call_${calls.size}`;
      const call = calls.get(type) ?? { name, lines: printCall(name, signature) };
      calls.set(type, call);
      return `{${cString(symbol)}, ${call.name}},`;
    });
  const functions = Array.from(calls.values(), ({ lines }) => lines);
  const conversions = helpersFor(
    cNamesIn(functions.flat()),
    cHelpersIn(readOwnFile('support/conversions.h'), /(to|from)_\w+(?=\()/),
  );
  const print = (key: string): string => {
    const values = {
      MODULE: plan.name,
      CONVERSIONS: separated(conversions.map(({ lines }) => lines)),
      CALLS: separated(functions),
      FINGERPRINT: cString(plan.fingerprint ?? ''),
      KERNELS: kernels,
      KEY: key,
    };
    const body = fillTemplate(readOwnFile('templates/addon.c.template'), values, C);
    return render([`/* ${generatedNotice(PLUGIN, plan.name)} */`, body], C);
  };
  const key = createHash('sha256').update(print('')).digest('hex');
  return { text: print(key), key };
}

function typeOf({ params, returns }: Signature, name: string): string {
  const types = params.map(({ type }) => (type.kind === 'pointer' ? 'void *' : cType(type.name)));
  const result = returns?.kind === 'primitive' ? cResultType(returns.name) : 'void';
  return `${result} (*${name})(${types.join(', ') || 'void'})`;
}

/** How a value of that type crosses over. */
function carrierOf(type: RawType): string {
  if (type.kind === 'pointer') return 'pointer';
  if (type.name.startsWith('f')) return 'double';
  return type.name.endsWith('64') ? 'int64' : 'int32';
}

function printCall(name: string, signature: Signature): string[] {
  const { params, returns } = signature;
  const args = params.map(({ type }, index) => `to_${carrierOf(type)}(env, args[${index}])`);
  const code: Code = [
    `static napi_value ${name}(napi_env env, napi_callback_info info) {`,
    indented(
      `napi_value args[${Math.max(params.length, 1)}];`,
      `size_t count = ${params.length};`,
      'void *address;',
      'napi_get_cb_info(env, info, &count, args, NULL, &address);',
      `${typeOf(signature, 'kernel')} = address;`,
      returns
        ? commaList(`return from_${carrierOf(returns)}(env, kernel(`, args, '));', NO_COMMA)
        : [commaList('kernel(', args, ');', NO_COMMA), 'return NULL;'],
    ),
    '}',
  ];
  return render(code, C).trimEnd().split('\n');
}

const NO_COMMA = { trailingComma: false };
