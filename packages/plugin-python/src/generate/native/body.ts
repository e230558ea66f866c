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
import { readArguments } from './arguments';
import { printCall, printResults } from './call';
import { arraysMadeBy, dtypesOf, makesArray } from './dtypes';
import { RETURNS } from './rows';
import { CValues, variable } from './values';

/** Prints the statements of one form in C. */
export class CBody {
  private readonly values: CValues;
  /** The arrays that the body allocates, and so must release however it ends. */
  private readonly owned: readonly string[];
  private readonly call: number;
  /** The step before which the body declares its result and those arrays, if it needs to. */
  private readonly opening: number;
  private readonly returns?: ElementType;

  /** `isStacked` asks for the body of the calls that have a stack. */
  constructor(
    private readonly plan: CallPlan,
    private readonly form: Form,
    structs: readonly StructLayout[],
    private readonly isStacked = false,
  ) {
    const made = arraysMadeBy(form.steps, isStacked);
    const { returns } = plan.signature;
    this.values = new CValues(form, structs, isStacked);
    this.returns = isStacked && returns?.kind === 'primitive' ? returns : undefined;
    this.owned = [...made.map(({ array }) => variable(array)), ...(this.returns ? [RETURNS] : [])];
    this.call = form.steps.findIndex(({ kind }) => kind === 'call');
    this.opening = made[0] ? form.steps.indexOf(made[0]) : this.call;
  }

  print(): Code {
    const { steps, results } = this.form;
    const { owns } = this;
    return [
      indented(
        readArguments(this.form, this.isStacked, (each) => this.dtype(each)),
        steps.map((step, index) => [
          index === this.opening && [
            this.declineCopies(),
            this.declineBroadcasts(),
            this.declineStandIns(),
            owns && 'PyObject *result = NULL;',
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

  /** Whether every way out leads through `done`. */
  private get owns(): boolean {
    return this.isStacked || this.owned.length > 0;
  }

  private get leave(): string {
    return this.owns ? 'goto done;' : 'return NULL;';
  }

  private step(step: Step, index: number): Code {
    const { values } = this;
    switch (step.kind) {
      case 'allocate':
        return this.allocate(step);
      case 'call':
        return [
          this.returns && this.allocateRows(this.returns, ['1', '(ea_shape){0}', 'false'], RETURNS),
          printCall(this.plan, this.form, step, values, this.leave),
        ];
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

  /** And gives the kernel a stand-in for an array whose lines lie otherwise than it is told. */
  private declineStandIns(): Code {
    return this.form.strided?.map(({ name, stride, padded }) => {
      const made = this.form.steps.find((step) => step.kind === 'allocate' && step.array === name);
      const line =
        made?.kind === 'allocate' && made.shape?.slice(1).map((axis) => this.values.value(axis));
      const own = line
        ? line.map((axis) => (/\W/.test(axis) ? `(${axis})` : axis)).join(' * ')
        : `ea_${padded ? 'dense_' : ''}stride(&${variable(name)})`;
      return this.decline(`${own} != ${variable(stride)}`);
    });
  }

  private overlap({ arrays, lengths, unlessSame }: ArrayPair): string {
    const names = arrays.map(variable);
    const sizes = lengths?.map((each) => this.values.value(each));
    const args = names.map((name, index) => `&${name}, ${sizes?.[index] ?? `${name}.size`}`);
    if (this.isStacked || this.form.strided) {
      return `ea_shares(${args.join(', ')}, ${unlessSame === true})`;
    }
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
    if (
      !makesArray(step, this.isStacked) &&
      element.kind === 'primitive' &&
      element.name !== 'f16'
    ) {
      // A kernel may leave any byte in a `bool`.
      return `${cType(element.name === 'bool' ? 'u8' : element.name)} ${variable(array)} = 0;`;
    }
    const row = [
      this.values.value(length),
      this.isStacked && step.scratch ? '(ea_shape){0}' : this.values.shape(step, length),
      zeroedIf ? this.values.comparison(zeroedIf) : String(zeroed),
    ];
    return this.allocateRows(element, row, variable(array));
  }

  /** `row` is the size of one, its shape, and whether it is zeroed. */
  private allocateRows(element: ElementType, row: readonly string[], target: string): Code {
    const args = [this.dtype(element), this.values.sizeOf(element), ...row, `&${target}`];
    const call = this.isStacked ? 'ea_allocate_rows(&stack, ' : 'ea_allocate(';
    return `if (!${call}${args.join(', ')})) goto done;`;
  }

  private dtype(element: ElementType): string {
    return `dtypes[${dtypesOf(this.form).findIndex(({ name }) => name === element.name)}]`;
  }
}
