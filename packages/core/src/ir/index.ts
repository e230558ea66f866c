// From the compiler's IR to the IR of one object. Each pass is a file, and refuses what it cannot read.
import { hoistAllocas } from './allocas';
import { addAttributes, type Abi } from './attributes';
import { loadBoolsAsBytes } from './bools';
import { defineConversions } from './conversions';
import { relaxFloats, type FastMath } from './fastmath';
import { defineFloats } from './floats';
import { parseModule, printModule, type Pass } from './module';
import { definePortably, type Cpu } from './portable';
import { growStacks, type Recursion } from './recursion';
import { alignStreams } from './streams';
import { nameSymbols, type Naming } from './symbols';
import { wrapOverflow } from './wrap';

export interface Lowering {
  readonly cpu: Cpu;
  readonly naming: Naming;
  readonly abi: Abi;
  /** Only twins have it. */
  readonly recursion?: Recursion;
  readonly fastMath?: FastMath;
}

export function lower(text: string, { cpu, naming, abi, recursion, fastMath }: Lowering): string {
  const passes: Pass[] = [
    hoistAllocas,
    loadBoolsAsBytes,
    wrapOverflow,
    alignStreams,
    ...(recursion ? [growStacks(recursion)] : []),
    // Before the conversions, which must know what arithmetic may round otherwise.
    ...(fastMath ? [relaxFloats(fastMath)] : []),
    defineConversions(cpu.architecture),
    definePortably(cpu),
    ...(cpu.architecture === 'wasm32' ? [defineFloats] : []),
    addAttributes(cpu.architecture, abi),
    // It comes last, so that every other pass knows a function by the name in its source.
    nameSymbols(naming, abi.format),
  ];
  return printModule(passes.reduce((module, pass) => pass(module), parseModule(text)));
}
