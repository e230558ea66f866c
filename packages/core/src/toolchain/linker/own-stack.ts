import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Module } from '../../model/module';
import { RECORD } from '../../model/twins';
import { FEATURES, planFor } from '../../plan';
import type { RawType, TwinPlan } from '../../plan/plan';
import { cResultType, cType } from '../../print/c';
import type { TwinEntry } from '../../rewrite/twin';
import { copySupport } from './support';

/** Writes the twins of the exports that recurse, which are in C. Returns what to link for them. */
export function addOwnStack(
  folder: string,
  entries: readonly TwinEntry[],
  module: Module,
): string[] {
  const inner = new Map(
    entries.flatMap((each) => (each.recurses ? [[each.exported, each.symbol]] : [])),
  );
  if (inner.size === 0) return [];
  const exports = module.exports.filter(({ name }) => inner.has(name));
  const twins = planFor({ ...module, exports }, FEATURES).exports.flatMap((plan, index) =>
    plan.kind === 'call' && plan.twin
      ? printTwin(plan.twin, inner.get(plan.name) ?? '', index)
      : [],
  );
  writeFileSync(join(folder, 'recursive.c'), `${['#include "stack.h"', ...twins].join('\n')}\n`);
  copySupport(folder, 'stack.h', 'stack.c');
  return ['recursive.c', 'stack.c'];
}

function printTwin({ symbol, signature }: TwinPlan, inner: string, index: number): string[] {
  const spell = (type: RawType): string =>
    type.kind === 'pointer' ? 'int64_t *' : cType(type.name);
  const { params, returns } = signature;
  const result = returns?.kind === 'primitive' ? cResultType(returns.name) : 'void';
  const names = params.map((_, position) => `p${position}`);
  const typed = params.map(({ type }, position) => `${spell(type)} p${position}`);
  const record = `p${params.length - 1}`;
  const call = `struct call_${index}`;
  return [
    `${result} ${inner}(${typed.join(', ')});`,
    `${call} { ${typed.join('; ')}; ${returns ? result : 'char'} result; };`,
    `static void run_${index}(void *argument) {`,
    `  ${call} *call = argument;`,
    `  ${returns ? 'call->result = ' : ''}${inner}(${names.map((name) => `call->${name}`).join(', ')});`,
    '}',
    `${result} ${symbol}(${typed.join(', ')}) {`,
    `  ${call} call = {${names.join(', ')}, 0};`,
    `  __ea_on_own_stack(run_${index}, &call, &${record}[${RECORD.index}], &${record}[${RECORD.fault}]);`,
    `  ${returns ? 'return call.result;' : ''}`,
    '}',
  ];
}
