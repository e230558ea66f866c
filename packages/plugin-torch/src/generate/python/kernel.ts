import {
  commaList,
  deferrableSteps,
  indented,
  printComparison,
  printExpression,
  type Code,
  type FormParam,
  type Operand,
  type Refusal,
  type Result,
  type Step,
} from '@ea/core';
import { printBroadcasts, pythonType, raise, string } from '@ea/plugin-python';
import { isView, parametersOf, subjectOf } from '../ops/operator';
import { isBase } from '../ops/schemas';
import type { SchemaArgument } from '../schema/model';
import { symbolicNotation } from './notation';
import type { Context, Tensors } from './tensors';
import { argumentHint, tensorsHint } from './types';

/** The function that is both an operator's CPU kernel and, told not to run, its fake one. */
export class Kernel {
  private readonly context: Context;
  private readonly tensors: Tensors;

  constructor(
    given: Pick<Context, 'operator' | 'locals' | 'raw' | 'globals'>,
    tensorsOf: (context: Context) => Tensors,
  ) {
    const notation = symbolicNotation((operand) => this.operand(operand), given.globals);
    this.context = {
      ...given,
      name: (name) => given.operator.scope.of(name),
      operand: (operand) => this.operand(operand),
      value: (value) => printExpression(value, notation),
      comparison: (comparison) => printComparison(comparison, notation),
    };
    this.tensors = tensorsOf(this.context);
  }

  print(name: string): Code {
    const [{ operator, globals }, { first, opening, hint }] = [this.context, this.tensors];
    const { steps, results } = operator.form;
    const parameters = parametersOf(operator);
    // The dispatcher leaves out trailing arguments that equal their defaults.
    const params = parameters.map(([param, arg]) => {
      const type = (isBase(arg.type, 'Tensor') && hint) || argumentHint(param, arg, globals);
      return `${arg.name}: ${type}${arg.default ? ` = ${arg.default}` : ''}`;
    });
    const call = steps.findIndex(({ kind }) => kind === 'call');
    const deferred = deferrableSteps(operator.form);
    const returns = (results.length > 0 && hint) || tensorsHint(results.length, globals);
    return [
      commaList(`def ${name}(`, [first, ...params], `) -> ${returns}:`),
      indented(
        opening,
        parameters.map(([param, arg], index) => this.convert(param, arg, index)),
        steps.map((step, index) => {
          const code = this.step(step, index > call);
          if (!deferred.has(step)) return code;
          const previous = steps[index - 1];
          return [!(previous && deferred.has(previous)) && this.ifNumbers(), indented(code)];
        }),
        results.length > 0 && this.returns(true),
      ),
    ];
  }

  private ifNumbers(): Code {
    const { operator, locals, globals } = this.context;
    const names = parametersOf(operator).map(([param, arg]) =>
      isBase(arg.type, 'Tensor') ? this.tensors.tensor(param.name) : arg.name,
    );
    return commaList(`if ${locals.run} or not ${globals.use('_has_symbols')}(`, names, '):');
  }

  private convert(param: FormParam, arg: SchemaArgument, index: number): Code {
    if (param.kind === 'array' || isBase(arg.type, 'Tensor')) {
      return this.tensors.take(param, arg, index);
    }
    const { operator, globals } = this.context;
    const where = string(subjectOf(operator, param));
    const check = (helper: string, ...args: string[]): Code =>
      commaList(`${globals.use(helper)}(`, [arg.name, ...args, where], ')');
    if (pythonType(param.type) === 'int') return check('_check_integer', string(param.type));
    return param.type === 'f32' && check('_check_f32');
  }

  private step(step: Step, ran: boolean): Code {
    const { operator, locals, globals, name, value, operand } = this.context;
    // Until the kernel has run, a size may be symbolic.
    const any = (...conditions: string[]): string =>
      conditions.map((each) => (ran ? each : `${globals.use('_certain')}(${each})`)).join(' or ');
    switch (step.kind) {
      case 'define':
        return `${name(step.local)} = ${value(step.value)}`;
      case 'checked': {
        const local = name(step.local);
        return [
          `${local} = ${value({ ...step, kind: 'binary' })}`,
          this.refuse(any(`${local} < -(2**63)`, `${local} >= 2**63`), step.refusal),
        ];
      }
      case 'convert':
        return [
          `${name(step.local)} = ${operand(step.operand)}`,
          this.refuse(any(`${name(step.local)} >= 2**63`), step.refusal),
        ];
      case 'check':
        return this.refuse(any(...step.refuseIf.map(this.context.comparison)), step.refusal);
      case 'disjoint':
        return this.refuse(`${locals.run} and ${this.tensors.overlap(step)}`, step.refusal);
      case 'allocate':
        return this.tensors.allocate(step);
      case 'call':
        return [
          this.tensors.beforeCall,
          `if not ${locals.run}:`,
          indented(this.returns(false)),
          printBroadcasts(operator.form, name, operand, globals),
          this.tensors.copies(step.copies ?? []),
          this.tensors.call(step),
        ];
    }
  }

  private refuse(condition: string, { message }: Refusal): Code {
    const parts = message.map((part) =>
      typeof part === 'string' ? part : { code: this.operand(part) },
    );
    return [`if ${condition}:`, indented(raise(this.context.globals.use('ValueError'), parts))];
  }

  private operand(operand: Operand): string {
    const { locals, globals, name } = this.context;
    switch (operand.kind) {
      case 'input':
      case 'local':
        return name(operand.name);
      case 'length': {
        const [array, measure] = [name(operand.array), operand.measure];
        if (operand.stride) return `${locals.stack}.line_stride(${array})`;
        if (measure === 'shape') return `${globals.use('tuple')}(${array}.shape)`;
        if (measure === 'rank') return `${array}.dim()`;
        return measure === undefined ? `${array}.numel()` : `${array}.size(${measure})`;
      }
      case 'element':
        return `${globals.use('_first')}(${this.tensors.tensor(operand.array)})`;
      case 'returned':
        return this.tensors.returnedNumber;
    }
  }

  private returns(ran: boolean): Code {
    const values = this.context.operator.form.results.map((result) => this.result(result, ran));
    return (room) => {
      const line = `return ${values.join(', ')}`.trimEnd();
      return line.length <= room || values.length === 1 ? line : commaList('return (', values, ')');
    };
  }

  private result(result: Result, ran: boolean): string {
    const [{ operator, globals, value }, tensors] = [this.context, this.tensors];
    if (result.kind === 'returned') return tensors.returned(result.type, ran);
    const array = tensors.tensor(result.name);
    const count =
      result.trimTo &&
      (result.dataDependent && !ran
        ? `${globals.use('_unknown_count')}(${array})`
        : value(result.trimTo));
    if (isView(result, operator.form)) {
      const flat = result.shapeOf ? `*${tensors.shapeOf(result.shapeOf)}` : (count ?? '');
      return tensors.extent(result.name, result.shape?.map(value) ?? [flat]);
    }
    // A slice would be a view, which autograd lets nobody write to.
    return count ? `${array}.${ran ? 'resize_' : 'new_empty'}(${count})` : array;
  }
}
