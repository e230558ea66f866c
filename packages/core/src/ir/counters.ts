// An index is signed, and `i + j` may wrap around, so LLVM tests for that before each short vector
// loop. A sum of counters that go up from 0 is negative only once it has wrapped, and then no proof
// or guard lets it be used. So it can be widened as unsigned, which needs no test.
import { instructionsOf, mapInstructions, NAME, type Instruction, type IrFunction } from './module';

const OPERAND = new RegExp(`%${NAME}|-\\d+`, 'g');
const INCOMING = /(?<=\[ )[^,]+/g;
const ELEMENT = new RegExp(`^([^,]+, ptr %${NAME}), i32 (%${NAME})$`);

export function widenCounters(given: IrFunction): IrFunction {
  const sums = sumsOfCounters(instructionsOf(given));
  let count = 0;
  return mapInstructions(given, (each) => {
    const [, array, index = ''] =
      (each.opcode === 'getelementptr' && ELEMENT.exec(each.operands)) || [];
    if (!sums.has(index)) return each;
    const wide = `%$wide${count++}`;
    return [
      { result: wide, opcode: 'zext', operands: `i32 ${index} to i64` },
      { ...each, operands: `${array}, i64 ${wide}` },
    ];
  });
}

/** The additions that come from nothing but literals of 0 or more, by way of variables and other such. */
function sumsOfCounters(instructions: readonly Instruction[]): Set<string> {
  const users = new Map<string, string[]>();
  const followed = new Set<string>();
  for (const each of instructions) {
    const [target, sources] = flowOf(each) ?? [];
    if (target === undefined) continue;
    if (each.result) followed.add(target);
    for (const source of sources ?? [])
      if (!users.get(source)?.push(target)) users.set(source, [target]);
  }
  const signed = new Set([...users.keys()].filter((each) => !followed.has(each)));
  for (const each of signed) for (const user of users.get(each) ?? []) signed.add(user);
  return new Set(
    instructions.flatMap(({ opcode, result = '' }) =>
      opcode === 'add' && !signed.has(result) ? result : [],
    ),
  );
}

/** What it sets, and the values and negative literals from which, if it only moves or adds them. */
function flowOf({ opcode, result = '', operands }: Instruction): [string, string[]] | undefined {
  const values = (text: string): string[] => text.match(OPERAND) ?? [];
  if (opcode === 'store') return [values(operands).at(-1) ?? '', values(operands).slice(0, -1)];
  if (opcode === 'phi') return [result, (operands.match(INCOMING) ?? []).flatMap(values)];
  return /^(add|load|alloca)$/.test(opcode) ? [result, values(operands)] : undefined;
}
