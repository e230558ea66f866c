// From the compiler's IR to the IR of one object. Each pass is a file, and refuses what it cannot read.
import { hoistAllocas } from './allocas';
import { addAttributes } from './attributes';
import { loadBoolsAsBytes } from './bools';
import { defineConversions } from './conversions';
import { parseModule, printModule, type Pass } from './module';
import { definePortably, type Cpu } from './portable';
import { growStacks, type Recursion } from './recursion';
import { alignStreams } from './streams';
import { nameSymbols, type Naming } from './symbols';
import { wrapOverflow } from './wrap';

export interface Lowering {
  readonly cpu: Cpu;
  readonly naming: Naming;
  /** Only twins have it. */
  readonly recursion?: Recursion;
}

export function lower(text: string, { cpu, naming, recursion }: Lowering): string {
  const passes: Pass[] = [
    hoistAllocas,
    loadBoolsAsBytes,
    wrapOverflow,
    alignStreams,
    ...(recursion ? [growStacks(recursion)] : []),
    defineConversions(cpu.architecture),
    definePortably(cpu),
    addAttributes(cpu.architecture),
    // It comes last, so that every other pass knows a function by the name in its source.
    nameSymbols(naming),
  ];
  return printModule(passes.reduce((module, pass) => pass(module), parseModule(text)));
}
