// What a C compiler would say of each function, and the Eä compiler leaves to its own options.
import type { Platform } from '../model/platform';
import { mapFunctions, type IrFunction, type IrModule, type Pass } from './module';
import type { Cpu } from './portable';

export interface Abi {
  readonly format: Platform['format'];
  /** The symbol that touches the pages of a large frame, which Windows asks for. */
  readonly probe: string;
  /** The exports whose narrow result has a sign, which the IR does not say. */
  readonly signed: ReadonlySet<string>;
}

/** With `no-builtins`, a loop stays the loop that was written, and does not become a call of libc. */
const ATTRIBUTES = ['nounwind', 'uwtable', '"no-builtins"'];

/** One object that is not marked for CET turns it off in the whole of a program that links it. */
const CET = ['cf-protection-branch', 'cf-protection-return'];

export function addAttributes(architecture: Cpu['architecture'], abi: Abi): Pass {
  const probe = abi.format === 'coff' ? [`"probe-stack"="${abi.probe}"`] : [];
  return (given) => {
    const module = mapFunctions(given, (each) => ({
      ...each,
      returns: extended(each, abi),
      attributes: [...each.attributes, ...ATTRIBUTES, ...probe],
    }));
    return architecture === 'x86_64' && abi.format === 'elf' ? withFlags(module, CET) : module;
  };
}

/** C reads the whole byte of a `bool`, and on macOS and in WebAssembly 32 bits of any narrow result. */
function extended({ name, returns }: IrFunction, { format, signed }: Abi): string {
  const isWidened = format === 'macho' || format === 'wasm';
  const isNarrow = returns === 'i1' || (isWidened && ['i8', 'i16'].includes(returns));
  if (!isNarrow) return returns;
  // LLVM numbers an export that has the name of a declaration.
  return `${signed.has(name.replace(/\.1$/, '')) ? 'signext' : 'zeroext'} ${returns}`;
}

function withFlags(module: IrModule, flags: readonly string[]): IrModule {
  const numbers = module.others.map((line) => Number(/^!(\d+) /.exec(line)?.[1] ?? 0));
  const first = numbers.reduce((one, other) => Math.max(one, other), 0) + 1;
  const nodes = flags.map((flag, index) => `!${first + index} = !{i32 8, !"${flag}", i32 1}`);
  const list = `!llvm.module.flags = !{${flags.map((_, index) => `!${first + index}`).join(', ')}}`;
  return { ...module, others: [...module.others, list, ...nodes] };
}
