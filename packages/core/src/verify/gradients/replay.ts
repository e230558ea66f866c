// The generated half of `support/replay.c`, and the file that it reads.
import type { CallPlan, RawType } from '../../plan/plan';
import { cResultType, cString, cType } from '../../print/c';
import { indented, render, separated, type Code } from '../../print/code';

/** The memory of one call: a block for each parameter, and then one for the result. */
export type Blocks = readonly Buffer[];

/** Makes calls of an export, and gives their memory afterwards. Undefined if one did not end well. */
export type Replay = (plan: CallPlan, calls: readonly Blocks[]) => Promise<Blocks[] | undefined>;

const [WORD, ALIGNMENT] = [8, 64];

/** An export that has a twin is always called through that. */
export function printCallees(plans: readonly CallPlan[]): string {
  const entries = plans.map(
    ({ name, twin }, index) => `{${cString(twin?.symbol ?? name)}, invoke_${index}},`,
  );
  const table = ['const struct callee callees[] = {', indented(entries), '};'];
  const code = separated(['#include "replay.h"', ...plans.map(invoker), table]);
  return render(code, { indent: '  ', width: 100 });
}

function invoker(plan: CallPlan, index: number): Code {
  const { params, returns } = (plan.twin ?? plan).signature;
  const spell = (type: RawType): string => (type.kind === 'pointer' ? 'void *' : cType(type.name));
  const args = params.map(({ type }, at) =>
    type.kind === 'pointer' ? `blocks[${at}]` : `*(${spell(type)} *)blocks[${at}]`,
  );
  const result = returns?.kind === 'primitive' ? cResultType(returns.name) : 'void';
  const target = result === 'void' ? '' : `*(${result} *)blocks[${params.length}] = `;
  const types = params.map(({ type }) => spell(type)).join(', ') || 'void';
  return [
    `static void invoke_${index}(any_function function, void *const *blocks) {`,
    indented(`${target}((${result} (*)(${types}))function)(${args.join(', ')});`),
    '}',
  ];
}

/** The file for some calls of one export, and how to find their blocks in it afterwards. */
export function pack(calls: readonly Blocks[]): {
  file: Buffer;
  unpack: (file: Buffer) => Blocks[];
} {
  const count = calls[0]?.length ?? 0;
  let size = WORD * (2 + calls.length * count);
  const placed = calls.map((blocks) =>
    blocks.map((block) => {
      const start = Math.ceil(size / ALIGNMENT) * ALIGNMENT;
      size = start + block.length;
      return { block, start, end: size };
    }),
  );
  const file = Buffer.alloc(size);
  const words = [calls.length, count, ...placed.flat().map(({ start }) => start)];
  words.forEach((word, at) => file.writeBigUInt64LE(BigInt(word), WORD * at));
  for (const { block, start } of placed.flat()) block.copy(file, start);
  return {
    file,
    unpack: (after) => placed.map((all) => all.map(({ start, end }) => after.subarray(start, end))),
  };
}
