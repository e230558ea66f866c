// LLVM may compute a value twice, as a vector and as a scalar, and reorder each in its own way. An
// index could then pass a test with one value and be used with another. A volatile load is made
// exactly once, so what is decided from its result has only one value.
import {
  mapInstructions,
  NAME,
  startWith,
  unrecognised,
  type Instruction,
  type IrFunction,
} from './module';

const FLOAT = String.raw`(?:half|float|double|<\d+ x (?:half|float|double)>)`;
const TYPED = new RegExp(`(?<=^|[ (])(${FLOAT}) (%${NAME})`, 'g');
const COMPARED = new RegExp(`^\\w+ (${FLOAT}) `);
const VARIABLE = new RegExp(`%${NAME}`, 'g');
const TO_INTEGER = /to (i\d+|<\d+ x i\d+>)$/;
const GIVES_INTEGER = /^(i\d+|<\d+ x i\d+>) @llvm\./;

/** Passes each float through memory, just before a `bool` or an integer is made from it. */
export function settleDecisions(given: IrFunction): IrFunction {
  const slots: Instruction[] = [];
  const settled = mapInstructions(given, (each) => {
    const steps: Instruction[] = [];
    const results = new Map<string, string>();
    for (const [value, type] of floatsDecidedOn(each)) {
      const [slot, result] = [`%$slot${slots.length}`, `%$settled${slots.length}`];
      slots.push({ result: slot, opcode: 'alloca', operands: type });
      steps.push(
        { opcode: 'store', operands: `volatile ${type} ${value}, ptr ${slot}` },
        { result, opcode: 'load', operands: `volatile ${type}, ptr ${slot}` },
      );
      results.set(value, result);
    }
    const operands = each.operands.replace(VARIABLE, (name) => results.get(name) ?? name);
    return [...steps, { ...each, operands }];
  });
  return startWith(settled, slots);
}

/** The type of each, by its name. */
function floatsDecidedOn(instruction: Instruction): Map<string, string> {
  const { opcode, operands } = instruction;
  if (opcode === 'fcmp') {
    const type = COMPARED.exec(operands)?.[1];
    if (!type) throw unrecognised(instruction);
    return new Map(operands.match(VARIABLE)?.map((name) => [name, type]));
  }
  const converts = (opcode === 'call' ? GIVES_INTEGER : TO_INTEGER).test(operands);
  const floats = converts ? [...operands.matchAll(TYPED)] : [];
  return new Map(floats.map(([, type = '', name = '']) => [name, type]));
}
