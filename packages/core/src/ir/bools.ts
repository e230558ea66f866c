// The compiler loads a `bool` as one bit, and LLVM then takes the rest of its byte for zeros. In a
// caller's memory any byte but 0 is true. A local is left alone: widened, it would stay in memory.
import {
  instructionsOf,
  mapFunctions,
  mapInstructions,
  NAME,
  unrecognised,
  type Instruction,
  type IrFunction,
  type IrModule,
} from './module';

const LOAD = new RegExp(`^(.+), ptr (%${NAME}), align \\d+$`);
const BASE = new RegExp(`, ptr (%${NAME}), i\\d+ `);
const HAS_BOOL = /(^|[ {])i1\b/;

export function loadBoolsAsBytes(module: IrModule): IrModule {
  return mapFunctions(module, (given) => {
    const locals = localsOf(given);
    let count = 0;
    const fresh = (): string => `%$bool${count++}`;
    return mapInstructions(given, (each) => {
      if (each.opcode !== 'load' || !HAS_BOOL.test(each.operands)) return each;
      const [, type, pointer] = LOAD.exec(each.operands) ?? [];
      if (!type || !pointer) throw unrecognised(each);
      if (locals.has(pointer)) return each;
      if (type === 'i1') return loadByte(each.result, pointer, fresh());
      return loadStruct(each, type, pointer, fresh);
    });
  });
}

/** The addresses of the function's variables, and of their fields. */
function localsOf(given: IrFunction): Set<string> {
  const locals = new Set<string>();
  for (const { result = '', opcode, operands } of instructionsOf(given)) {
    const isField = opcode === 'getelementptr' && locals.has(BASE.exec(operands)?.[1] ?? '');
    if (opcode === 'alloca' || isField) locals.add(result);
  }
  return locals;
}

function loadByte(result: string | undefined, pointer: string, byte: string): Instruction[] {
  return [
    { result: byte, opcode: 'load', operands: `i8, ptr ${pointer}, align 1` },
    { result, opcode: 'icmp', operands: `ne i8 ${byte}, 0` },
  ];
}

/** Loads the whole, and then each of its bools again. */
function loadStruct(
  load: Instruction,
  type: string,
  pointer: string,
  fresh: () => string,
): Instruction[] {
  const paths = boolsIn(type);
  if (!paths) throw unrecognised(load);
  let whole = fresh();
  const steps: Instruction[] = [{ ...load, result: whole }];
  for (const path of paths) {
    const [field, bool] = [fresh(), fresh()];
    const result = path === paths.at(-1) ? (load.result ?? '') : fresh();
    const indexes = [0, ...path].map((index) => `i32 ${index}`).join(', ');
    steps.push(
      { result: field, opcode: 'getelementptr', operands: `${type}, ptr ${pointer}, ${indexes}` },
      ...loadByte(bool, field, fresh()),
      { result, opcode: 'insertvalue', operands: `${type} ${whole}, i1 ${bool}, ${path.join()}` },
    );
    whole = result;
  }
  return steps;
}

/** The indexes that lead to each bool of a struct. Undefined if one is in a vector or an array. */
function boolsIn(type: string): number[][] | undefined {
  const paths: number[][] = [];
  const path: number[] = [];
  for (const token of type.match(/[{},]|<[^>]*>|\[.*\]|\w+/g) ?? []) {
    if (token === '{') path.push(0);
    else if (token === '}') path.pop();
    else if (token === ',') path.push((path.pop() ?? 0) + 1);
    else if (token === 'i1') paths.push([...path]);
    else if (HAS_BOOL.test(token)) return undefined;
  }
  return paths;
}
