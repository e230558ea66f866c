import type { Program } from '../body/program';
import type { Body, Slot, Term } from '../body/syntax';
import { primitive } from '../body/vectors';
import { formatType, type Type } from '../model/types';
import type { Helpers } from './helpers';

/** An expression that only computes, so it may be repeated or left for later. */
export interface Pure {
  readonly text: string;
  /** That of its operator, if it is a binary operation. */
  readonly precedence?: number;
  /** Of a pointer: the place in the record of its array's length. A null pointer has 0. */
  readonly array?: string;
}

/** A pointer in a variable, with the variables that go wherever it goes. */
export interface Pointer extends Pure {
  readonly array: string;
  readonly length: string;
}

/** What all the functions of one rewritten file share. */
export interface Rewrite {
  readonly program: Program;
  /** Whether it holds twins. Otherwise it holds mended exports, which have no record. */
  readonly guarded: boolean;
  /** Whether any export has `@fastmath`. */
  readonly fastMath: boolean;
  readonly helpers: Helpers;
  readonly lineOf: (term: Term) => number;
}

export const I32 = primitive('i32');
export const I64 = primitive('i64');

/** Every name of the user's gets a prefix, so that none is one of our own. */
export const constantName = (name: string): string => `c_${name}`;
export const functionName = (name: string): string => `fn_${name}`;

/**
 * The variables and the lines of one function. Each variable is declared at the top: the compiler
 * takes stack for a `let` each time that it is reached.
 */
export class Frame {
  readonly declarations: string[] = [];
  /** Leaves the function, once a fault is in the record. */
  readonly leave: string;
  private lines: string[] = [];
  private readonly types = new Map<string, Type>();
  private readonly slots = new Map<Slot, string>();

  constructor(
    readonly file: Rewrite,
    { params, returns }: Body,
  ) {
    for (const [index, slot] of params.entries()) this.slots.set(slot, `p${index}_${slot.name}`);
    this.leave = returns ? `{ return ${file.helpers.zero(returns)} }` : '{ return }';
  }

  add(...lines: string[]): void {
    this.append(lines);
  }

  append(lines: readonly string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  /** Takes the lines that `action` adds, for the caller to place. */
  capture<Result>(action: () => Result): { lines: string[]; result: Result } {
    const outer = this.lines;
    const lines: string[] = (this.lines = []);
    const result = action();
    this.lines = outer;
    return { lines, result };
  }

  variable(slot: Slot): string {
    const name = this.slots.get(slot) ?? this.local(slot.type, slot.name);
    this.slots.set(slot, name);
    return name;
  }

  local(type: Type, hint = 'value'): string {
    const name = `v${this.declarations.length}_${hint}`;
    this.declare(name, type);
    this.types.set(name, type);
    if (type.kind === 'pointer' && this.file.guarded) this.declareShadows(name);
    return name;
  }

  /** Says which array a parameter that is a pointer points to. */
  bindParam(slot: Slot, array: string): void {
    this.types.set(this.variable(slot), slot.type);
    this.declareShadows(this.variable(slot));
    this.bindArray(this.variable(slot), array);
  }

  /** A new variable that holds the value. */
  hold(type: Type, value: Pure, hint?: string): string {
    const name = this.local(type, hint);
    this.assign(name, value);
    return name;
  }

  assign(variable: string, { text, array }: Pure): void {
    this.add(`${variable} = ${text}`);
    if (array !== undefined && this.file.guarded) this.bindArray(variable, array);
  }

  bindArray(variable: string, array: string): void {
    const shadows = pointerIn(variable);
    const length = this.file.helpers.lengthOf(shadows.array, this.types.get(variable));
    this.add(`${shadows.array} = ${array}`, `${shadows.length} = ${length}`);
  }

  private declareShadows(pointer: string): void {
    const { array, length } = pointerIn(pointer);
    this.declare(array, I32);
    this.declare(length, I64);
  }

  private declare(name: string, type: Type): void {
    const zero = this.file.helpers.zero(type);
    this.declarations.push(`let mut ${name}: ${formatType(type)} = ${zero}`);
  }
}

export function pointerIn(variable: string): Pointer {
  return { text: variable, array: `array_${variable}`, length: `length_${variable}` };
}
