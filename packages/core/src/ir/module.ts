// The compiler's unoptimised LLVM IR, read just far enough for the passes. It is a small and regular
// part of the language, and anything beyond that part is refused.
import { failure, type EaError } from '../model/diagnostic';

export interface Instruction {
  /** With its `%`. */
  readonly result?: string;
  readonly opcode: string;
  /** All that follows the opcode. */
  readonly operands: string;
}

export interface Block {
  readonly label: string;
  readonly instructions: readonly Instruction[];
}

export interface IrFunction {
  /** Without its `@`. */
  readonly name: string;
  readonly linkage: string;
  /** The type of its result. */
  readonly returns: string;
  readonly params: string;
  readonly attributes: readonly string[];
  readonly blocks: readonly Block[];
}

/** An intrinsic, or a function of libc. */
export interface Declaration {
  readonly name: string;
  readonly text: string;
}

export interface IrModule {
  readonly functions: readonly IrFunction[];
  readonly declarations: readonly Declaration[];
  /** Constants, aliases, groups of attributes and metadata, a line each. */
  readonly others: readonly string[];
}

export type Pass = (module: IrModule) => IrModule;

/** The pattern of a value's name, after its `%` or `@`. */
export const NAME: string = String.raw`(?:[-\w$.]+|"[^"]*")`;

const IGNORED = /^(;.*|source_filename = .*|target (triple|datalayout) = .*|)$/;
const OTHER = new RegExp(
  `^(@${NAME} = private unnamed_addr constant |attributes #\\d+ = |!\\d+ = )`,
);
const DECLARE = /^declare [^@]+ @([\w.]+)\(/;
const DEFINE = /^define (?:(private|internal|dllexport) )?([^@]+) @([\w.]+)\((.*)\)( #\d+)? \{$/;
const LABEL = new RegExp(`^(${NAME}):(\\s+;.*)?$`);
const INSTRUCTION = new RegExp(`^ {2}(?:(%${NAME}) = )?(\\w+) ?(.*)$`);

const OPCODES = new Set(
  `ret br unreachable phi select call alloca load store getelementptr fence
   add sub mul sdiv udiv srem urem shl lshr ashr and or xor icmp fneg fadd fsub fmul fdiv frem fcmp
   trunc zext sext fptrunc fpext fptosi fptoui sitofp uitofp bitcast ptrtoint
   extractelement insertelement shufflevector extractvalue insertvalue`.split(/\s+/),
);

export function parseModule(text: string): IrModule {
  const functions: IrFunction[] = [];
  const declarations: Declaration[] = [];
  const others: string[] = [];
  const lines = text.split('\n').filter((line) => !IGNORED.test(line));
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    const declared = DECLARE.exec(line)?.[1];
    if (declared) declarations.push({ name: declared, text: line });
    else if (OTHER.test(line)) others.push(line);
    else {
      const end = lines.indexOf('}', index);
      const [, linkage = '', returns = '', name, params = '', group] = DEFINE.exec(line) ?? [];
      if (name === undefined || end < 0) throw unrecognised(line);
      const blocks = parseBlocks(lines.slice(index + 1, end));
      const attributes = group ? [group.trim()] : [];
      functions.push({ name, linkage, returns, params, attributes, blocks });
      index = end;
    }
  }
  return { functions, declarations, others };
}

function parseBlocks(lines: readonly string[]): Block[] {
  const blocks: { label: string; instructions: Instruction[] }[] = [];
  for (const line of lines) {
    const label = LABEL.exec(line)?.[1];
    const [, result, opcode = '', operands = ''] = INSTRUCTION.exec(line) ?? [];
    const block = blocks.at(-1);
    if (label) blocks.push({ label, instructions: [] });
    else if (block && OPCODES.has(opcode)) block.instructions.push({ result, opcode, operands });
    else throw unrecognised(line);
  }
  return blocks;
}

export function printModule({ functions, declarations, others }: IrModule): string {
  const lines = functions.flatMap(({ name, linkage, returns, params, attributes, blocks }) => [
    `define ${linkage} ${returns} @${name}(${params}) ${attributes.join(' ')} {`,
    ...blocks.flatMap(({ label, instructions }) => [
      `${label}:`,
      ...instructions.map((each) => `  ${printInstruction(each)}`),
    ]),
    '}',
  ]);
  return `${[...lines, ...declarations.map(({ text }) => text), ...others].join('\n')}\n`;
}

function printInstruction({ result, opcode, operands }: Instruction): string {
  return `${result ? `${result} = ` : ''}${opcode} ${operands}`;
}

export function unrecognised(what: string | Instruction): EaError {
  const text = typeof what === 'string' ? what.trim() : printInstruction(what);
  return failure(`the Eä compiler gave IR that is not recognised: ${text.slice(0, 200)}`, {
    hint: "please report this, with the kernel and the compiler's version",
  });
}

export function instructionsOf({ blocks }: IrFunction): Instruction[] {
  return blocks.flatMap(({ instructions }) => instructions);
}

export function mapFunctions(module: IrModule, map: (each: IrFunction) => IrFunction): IrModule {
  return { ...module, functions: module.functions.map(map) };
}

/** Puts any number of instructions in the place of each. */
export function mapInstructions(
  given: IrFunction,
  map: (each: Instruction) => Instruction | readonly Instruction[],
): IrFunction {
  const blocks = given.blocks.map((block) => ({
    ...block,
    instructions: block.instructions.flatMap((each) => map(each)),
  }));
  return { ...given, blocks };
}

/** Makes each call of one of these functions, and each use of its address, that of the other. */
export function redirect(given: IrFunction, names: ReadonlyMap<string, string>): IrFunction {
  const rename = (_: string, name: string): string => `@${names.get(name) ?? name}`;
  return mapInstructions(given, (each) => ({
    ...each,
    operands: each.operands.replace(/@([\w.]+)/g, rename),
  }));
}

/** Puts instructions before all others. */
export function startWith(given: IrFunction, first: readonly Instruction[]): IrFunction {
  const blocks = given.blocks.map((block, index) =>
    index === 0 ? { ...block, instructions: [...first, ...block.instructions] } : block,
  );
  return { ...given, blocks };
}
