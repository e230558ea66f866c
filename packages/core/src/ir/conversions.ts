// LLVM gives no result for a float that does not fit its integer. Here a scalar becomes the nearest
// integer that fits, and a NaN becomes 0. The lanes of `narrow_f32x4_i8` convert as they do on x86.
import { boundsIn } from './bounds';
import {
  mapFunctions,
  mapInstructions,
  parseModule,
  unrecognised,
  type Instruction,
  type Pass,
} from './module';
import type { Cpu } from './portable';

const SCALAR = /^(half|float|double) (\S+) to i(\d+)$/;
const FOUR_LANES = /^(<4 x float> .+) to <4 x i32>$/;
const OF_X86 = 'llvm.x86.sse2.cvttps2dq';
const FLOATS: Partial<Record<string, string>> = { half: 'f16', float: 'f32', double: 'f64' };

export function defineConversions(architecture: Cpu['architecture']): Pass {
  return (given) => {
    const needed = new Map<string, string>();
    const call = (conversion: Instruction, callee: Callee, argument: string): Instruction => {
      needed.set(callee.name, callee.text);
      const operands = `${callee.returns} @${callee.name}(${argument})`;
      return { ...conversion, opcode: 'call', operands };
    };
    const module = mapFunctions(given, (each) => {
      const boundsOf = boundsIn(each);
      return mapInstructions(each, (one) => {
        const { opcode, operands } = one;
        if (opcode === 'shufflevector') return withoutUndefinedLanes(one);
        if (opcode !== 'fptosi' && opcode !== 'fptoui') return one;
        if (opcode === 'fptoui') throw unrecognised(one);
        const lanes = FOUR_LANES.exec(operands)?.[1];
        if (lanes) return call(one, declared(OF_X86, '<4 x i32>', '<4 x float>'), lanes);
        // Wider vectors are only inside the compiler's own approximations.
        if (operands.startsWith('<')) return one;

        const [, float, value = '', bits = ''] = SCALAR.exec(operands) ?? [];
        if (!float) throw unrecognised(one);
        const { low, high, nan } = boundsOf(value);
        const edge = 2 ** (Number(bits) - 1);
        if (!nan && low > -edge && high < edge) return one;
        return call(one, saturating(architecture, float, Number(bits)), `${float} ${value}`);
      });
    });
    const { functions, declarations } = parseModule([...needed.values()].join('\n'));
    return {
      ...module,
      functions: [...module.functions, ...functions],
      declarations: [...module.declarations, ...declarations],
    };
  };
}

/** Compiler 1.10 widens the four bytes of `narrow_f32x4_i8` to sixteen, with undefined ones. */
function withoutUndefinedLanes(shuffle: Instruction): Instruction {
  const operands = shuffle.operands.replace(', <4 x i8> undef,', ', <4 x i8> zeroinitializer,');
  return { ...shuffle, operands };
}

interface Callee {
  readonly name: string;
  readonly returns: string;
  /** Its declaration or its definition. */
  readonly text: string;
}

function declared(name: string, returns: string, param: string): Callee {
  return { name, returns, text: `declare ${returns} @${name}(${param})` };
}

/** LLVM's intrinsic is one instruction, but on x86, where it would convert a loop's lanes one by one. */
function saturating(architecture: Cpu['architecture'], float: string, bits: number): Callee {
  const returns = `i${bits}`;
  const types = `${returns}.${FLOATS[float] ?? ''}`;
  if (architecture !== 'x86_64') return declared(`llvm.fptosi.sat.${types}`, returns, float);
  const [name, edge] = [`saturate.${types}`, 2n ** BigInt(bits - 1)];
  // The edge of an integer is beyond any `half`.
  const [wide, widen] = float === 'half' ? ['float', 'fpext'] : [float, 'bitcast'];
  const text = `define private ${returns} @${name}(${float} %given) {
entry:
  %x = ${widen} ${float} %given to ${wide}
  %ordered = fcmp ord ${wide} %x, 0.0
  %number = select i1 %ordered, ${wide} %x, ${wide} 0.0
  %above = fcmp ogt ${wide} %number, -${edge}.0
  %raised = select i1 %above, ${wide} %number, ${wide} -${edge}.0
  %whole = fptosi ${wide} %raised to ${returns}
  %beyond = fcmp oge ${wide} %x, ${edge}.0
  %result = select i1 %beyond, ${returns} ${edge - 1n}, ${returns} %whole
  ret ${returns} %result
}`;
  return { name, returns, text };
}
