import {
  cInteger,
  cType,
  elementSize,
  fieldsOf,
  printComparison,
  printExpression,
  type Allocation,
  type Comparison,
  type ElementType,
  type Form,
  type Notation,
  type Operand,
  type StructLayout,
  type Value,
} from '@ea/core';
import { makesArray } from './dtypes';

/** Python.h brings thousands of macros, so every name from the plan gets a prefix. */
export function variable(name: string): string {
  return `v_${name}`;
}

/** Spells the operands and the arithmetic of one form in C. */
export class CValues {
  private readonly elements = new Map<string, ElementType>();
  private readonly scratch = new Set<string>();
  private readonly notation: Notation<Operand> = {
    leaf: (operand) => `${isInt64(operand) ? '' : '(int64_t)'}${this.operand(operand)}`,
    integer: cInteger,
    operator: ({ operator }) =>
      operator === 'min' || operator === 'max' ? { call: `ea_${operator}` } : undefined,
  };

  constructor(
    { params, steps }: Form,
    private readonly structs: readonly StructLayout[],
    /** Whether this is the body for a call that has a stack. */
    readonly isStacked: boolean,
  ) {
    for (const each of params)
      if (each.kind === 'array') this.elements.set(each.name, each.element);
    for (const step of steps) {
      if (step.kind !== 'allocate') continue;
      this.elements.set(step.array, step.element);
      if (!makesArray(step, isStacked)) this.scratch.add(step.array);
    }
  }

  value(value: Value): string {
    return printExpression(value, this.notation);
  }

  comparison(comparison: Comparison<Operand>): string {
    return printComparison(comparison, this.notation);
  }

  /** In its own type, without conversion. */
  operand(operand: Operand): string {
    switch (operand.kind) {
      case 'input':
      case 'local':
        return variable(operand.name);
      case 'length': {
        const [array, { measure }] = [variable(operand.array), operand];
        if (operand.stride) return `ea_stride(&${array})`;
        if (measure === undefined) return `${array}.size`;
        // Only Python shows a shape, in the messages of calls that C has declined.
        return typeof measure === 'number'
          ? `ea_axis(&${array}, ${measure})`
          : `ea_rank(&${array})`;
      }
      case 'element': {
        if (this.scratch.has(operand.array)) return variable(operand.array);
        const offset = this.offsetOf(operand.array, operand.fields);
        const start = this.address(operand.array);
        return `*(${cType(operand.type)} *)${offset ? `(${start} + ${offset})` : start}`;
      }
      case 'returned':
        return 'returned';
    }
  }

  address(array: string): string {
    return this.scratch.has(array) ? `&${variable(array)}` : `${variable(array)}.data`;
  }

  /** Whether the array of one element is a plain variable. */
  isVariable(array: string): boolean {
    return this.scratch.has(array);
  }

  /** The `ea_shape` of an array of `length` elements. */
  shape({ shapeOf, shape }: Pick<Allocation, 'shapeOf' | 'shape'>, length: Value): string {
    if (shapeOf) return `ea_like(&${variable(shapeOf)})`;
    if (shape?.length === 0) return '(ea_shape){0}';
    return `EA_SHAPE(${(shape ?? [length]).map((axis) => this.value(axis)).join(', ')})`;
  }

  sizeOf(element: ElementType): number {
    return elementSize(element, { structs: this.structs });
  }

  private offsetOf(array: string, path: readonly string[]): number {
    let element = this.elements.get(array);
    let offset = 0;
    for (const name of path) {
      const fields = element ? fieldsOf(element, { structs: this.structs }) : [];
      const field = fields.find((each) => each.name === name);
      if (!field) throw new Error(`${array} has no field ${name}`);
      offset += field.offset;
      element = field.type;
    }
    return offset;
  }
}

function isU64(operand: Operand): boolean {
  return 'type' in operand && operand.type === 'u64';
}

/** Whether the operand is already an `int64_t`, as every integer argument but a `u64` is. */
function isInt64(operand: Operand): boolean {
  return operand.kind !== 'element' && operand.kind !== 'returned' && !isU64(operand);
}
