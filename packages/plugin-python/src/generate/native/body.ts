import {
  cCheck,
  cFormat,
  cIf,
  commaList,
  cString,
  cType,
  indented,
  type Allocation,
  type ArrayPair,
  type CallPlan,
  type Code,
  type ElementType,
  type Form,
  type Refusal,
  type Step,
  type StructLayout,
} from '@ea/core';
import { ERRORS } from '../values';
import { readArgument } from './arguments';
import { printCall, printResults } from './call';
import { arraysMadeBy, dtypesOf, makesArray } from './dtypes';
import { CValues, variable } from './values';

/** Prints the statements of one form in C. */
export class CBody {
  private readonly values: CValues;
  /** The arrays that the body allocates, and so must release however it ends. */
  private readonly owned: readonly string[];
  private readonly firstAllocation: number;
  private readonly call: number;

  constructor(
    private readonly plan: CallPlan,
    private readonly form: Form,
    structs: readonly StructLayout[],
  ) {
    const made = arraysMadeBy(form.steps);
    this.values = new CValues(form, structs);
    this.owned = made.map(({ array }) => variable(array));
    this.firstAllocation = form.steps.findIndex((step) => step === made[0]);
    this.call = form.steps.findIndex(({ kind }) => kind === 'call');
  }

  print(): Code {
    const { params, steps, results } = this.form;
    const owns = this.owned.length > 0;
    return [
      indented(
        params.map((param, index) => readArgument(param, index, (each) => this.dtype(each))),
        steps.map((step, index) => [
          index === (owns ? this.firstAllocation : this.call) && [
            this.declineCopies(),
            this.declineBroadcasts(),
          ],
          index === this.firstAllocation && [
            'PyObject *result = NULL;',
            this.owned.map((array) => `ea_array ${array} = {0};`),
          ],
          this.step(step, index),
        ]),
        printResults(owns ? 'result = ' : 'return ', results, this.values),
      ),
      owns && [
        'done:',
        indented(
          this.owned.map((array) => `Py_XDECREF(${array}.object);`),
          'return result;',
        ),
      ],
    ];
  }

  private get leave(): string {
    return this.owned.length > 0 ? 'goto done;' : 'return NULL;';
  }

  private step(step: Step, index: number): Code {
    const { values } = this;
    switch (step.kind) {
      case 'allocate':
        return this.allocate(step);
      case 'call':
        return printCall(this.plan, this.form, step, values, this.leave);
      default:
        return cCheck(step, {
          local: variable,
          value: (value) => values.value(value),
          comparison: (comparison) => values.comparison(comparison),
          declare: (local, value) => `int64_t ${local}${value ? ` = ${value}` : ''};`,
          convert: (local, operand) => `int64_t ${local} = (int64_t)${values.operand(operand)};`,
          overlap: (pair) => this.overlap(pair),
          refuseIf: (condition, refusal) =>
            index < this.call ? this.decline(condition) : this.raise(condition, refusal),
        });
    }
  }

  /** Python makes any copy of an input. */
  private declineCopies(): Code {
    const copies = this.form.steps.flatMap((step) => (step.kind === 'call' && step.copies) || []);
    return copies.map(({ array, buffers }) =>
      buffers.map(({ name, unlessSame }) =>
        this.decline(this.overlap({ arrays: [array, name], unlessSame })),
      ),
    );
  }

  /** And gives any warning. */
  private declineBroadcasts(): Code {
    return this.form.broadcasts?.map(({ arrays }) =>
      this.decline(`ea_broadcasts(${arrays.map((each) => `&${variable(each)}`).join(', ')})`),
    );
  }

  private overlap({ arrays, lengths, unlessSame }: ArrayPair): string {
    const names = arrays.map(variable);
    const sizes = lengths?.map((each) => this.values.value(each));
    const args = names.map((name, index) => `&${name}, ${sizes?.[index] ?? `${name}.size`}`);
    const apart = unlessSame ? `${names.map((name) => `${name}.data`).join(' != ')} && ` : '';
    return `${apart}ea_overlap(${args.join(', ')})`;
  }

  /** Before anything is allocated, Python can start the call again and give the reason itself. */
  private decline(condition: string): Code {
    return `if (${condition}) return EA_DECLINED;`;
  }

  /** Afterwards it must not: the kernel would run twice. */
  private raise(condition: string, { kind, message }: Refusal): Code {
    const { format, args } = cFormat(message, (operand) => this.values.operand(operand));
    const all = [`PyExc_${ERRORS[kind]}`, cString(format), ...args];
    return cIf(
      condition,
      commaList('PyErr_Format(', all, ');', { trailingComma: false }),
      this.leave,
    );
  }

  private allocate(step: Allocation): Code {
    const { array, element, length, zeroed, zeroedIf } = step;
    if (!makesArray(step) && element.kind === 'primitive' && element.name !== 'f16') {
      // A kernel may leave any byte in a `bool`.
      return `${cType(element.name === 'bool' ? 'u8' : element.name)} ${variable(array)} = 0;`;
    }
    const args = [
      this.dtype(element),
      this.values.sizeOf(element),
      this.values.value(length),
      this.values.shape(step, length),
      zeroedIf ? this.values.comparison(zeroedIf) : zeroed,
      `&${variable(array)}`,
    ];
    return `if (!ea_allocate(${args.join(', ')})) goto done;`;
  }

  private dtype(element: ElementType): string {
    return `dtypes[${dtypesOf(this.form).findIndex(({ name }) => name === element.name)}]`;
  }
}
