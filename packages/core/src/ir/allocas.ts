// The compiler takes stack for a `let` each time that it is reached, and gives none back until the
// function returns. In the entry block each is taken once, and can then be kept in a register.
import {
  instructionsOf,
  mapFunctions,
  mapInstructions,
  startWith,
  unrecognised,
  type Instruction,
  type IrModule,
} from './module';

/** It ends in a type and an alignment, so it has no count, which only the running code might know. */
const FIXED = /^([^,]+|\{.*\}), align \d+$/;

export function hoistAllocas(module: IrModule): IrModule {
  const isAlloca = ({ opcode }: Instruction): boolean => opcode === 'alloca';
  return mapFunctions(module, (given) => {
    const allocas = instructionsOf(given).filter(isAlloca);
    const varying = allocas.find(({ operands }) => !FIXED.test(operands));
    if (varying) throw unrecognised(varying);
    return startWith(
      mapInstructions(given, (each) => (isAlloca(each) ? [] : each)),
      allocas,
    );
  });
}
