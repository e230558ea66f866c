// From 1.11 the compiler promises LLVM that integer arithmetic does not overflow. Without the promise
// it wraps around, as it does under 1.10, and as proofs and guards take it to.
import { mapFunctions, mapInstructions, unrecognised, type IrModule } from './module';

const LEADING = /^((nsw|nuw|exact) )+/;
const ELSEWHERE = /(^|[ (])(nsw|nuw|exact) /;

export function wrapOverflow(module: IrModule): IrModule {
  return mapFunctions(module, (given) =>
    mapInstructions(given, (each) => {
      const operands = each.operands.replace(LEADING, '');
      if (ELSEWHERE.test(operands)) throw unrecognised(each);
      return { ...each, operands };
    }),
  );
}
