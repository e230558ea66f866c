import type { Allocation, Code, FormParam, InputCopy, Operand, Step, Value } from '@ea/core';
import type { CallSite, Globals } from '@ea/plugin-python';
import type { KernelOperator } from '../ops/operator';
import type { SchemaArgument } from '../schema/model';
import type { Locals } from './locals';

/** What the parts of a kernel's printer share. */
export interface Context extends Pick<CallSite, 'value' | 'comparison'> {
  readonly operator: KernelOperator;
  readonly locals: Locals;
  readonly globals: Globals;
  /** How the raw function is reached. */
  readonly raw: Pick<CallSite, 'ffi' | 'name'>;
  readonly name: (name: string) => string;
  readonly operand: (operand: Operand) => string;
}

/** What differs between the kernel for tensors as they are, and that for their rows. */
export interface Tensors {
  /** The first parameter, and the first statements. */
  readonly first: string;
  readonly opening: Code;
  /** The type hint of a tensor, if it is not that of the schema. */
  readonly hint?: string;
  readonly take: (param: FormParam, arg: SchemaArgument, index: number) => Code;
  /** The tensor that an array's name stands for. */
  readonly tensor: (array: string) => string;
  readonly overlap: (step: Step & { kind: 'disjoint' }) => string;
  readonly copies: (copies: readonly InputCopy[]) => Code;
  readonly allocate: (step: Allocation) => Code;
  /** What is done before a fake kernel returns, and what only a real one does. */
  readonly beforeCall: Code;
  readonly call: (step: Step & { kind: 'call' }) => Code;
  /** What the kernel has returned: as a tensor, and as an integer. */
  readonly returned: (type: string, ran: boolean) => string;
  readonly returnedNumber: string;
  /** An empty tensor that tells the shape of a buffer's filled part. */
  readonly extent: (array: string, axes: readonly string[]) => string;
  readonly shapeOf: (array: string) => string;
}

export function tuple(items: readonly string[]): string {
  return `(${items.join(', ')}${items.length === 1 ? ',' : ''})`;
}

export function isScalarResult({ form }: KernelOperator, array: string): boolean {
  return form.results.some((each) => each.kind === 'array' && each.name === array && each.scalar);
}

export function axesOf({ shape, length }: Allocation, isScalar: boolean): readonly Value[] {
  return isScalar ? [] : (shape ?? [length]);
}
