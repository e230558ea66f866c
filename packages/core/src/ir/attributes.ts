// What a C compiler would say of each function, and the Eä compiler leaves to its own options.
import type { Architecture } from '../model/platform';
import { mapFunctions, type IrModule, type Pass } from './module';

/** With `no-builtins`, a loop stays the loop that was written, and does not become a call of libc. */
const ATTRIBUTES = ['nounwind', 'uwtable', '"no-builtins"'];

/** One object that is not marked for CET turns it off in the whole of a program that links it. */
const CET = ['cf-protection-branch', 'cf-protection-return'];

export function addAttributes(architecture: Architecture): Pass {
  return (given) => {
    const module = mapFunctions(given, (each) => ({
      ...each,
      // C reads the whole byte of a `bool`.
      returns: each.returns === 'i1' ? 'zeroext i1' : each.returns,
      attributes: [...each.attributes, ...ATTRIBUTES],
    }));
    return architecture === 'x86_64' ? withFlags(module, CET) : module;
  };
}

function withFlags(module: IrModule, flags: readonly string[]): IrModule {
  const numbers = module.others.map((line) => Number(/^!(\d+) /.exec(line)?.[1] ?? 0));
  const first = numbers.reduce((one, other) => Math.max(one, other), 0) + 1;
  const nodes = flags.map((flag, index) => `!${first + index} = !{i32 8, !"${flag}", i32 1}`);
  const list = `!llvm.module.flags = !{${flags.map((_, index) => `!${first + index}`).join(', ')}}`;
  return { ...module, others: [...module.others, list, ...nodes] };
}
