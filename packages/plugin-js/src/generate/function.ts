import {
  commaList,
  indented,
  parameterSubject,
  type CallPlan,
  type Code,
  type Form,
  type FormParam,
  type Refusal,
  type Result,
  type Step,
} from '@ea/core';
import { printCall, printKernels } from './call';
import { elementOf, type Context } from './context';
import { block, stringLiteral } from './syntax';
import { literalOf } from './types';
import { RETURNED, Values } from './values';

const CHECKED = { '+': 'add', '-': 'sub', '*': 'mul' } as const;

/** One wrapper: it accepts its arguments, does each step of its form, and returns the results. */
export class Wrapper {
  private readonly values: Values;
  private readonly allocations: readonly (Step & { kind: 'allocate' })[];

  constructor(
    private readonly exported: CallPlan,
    private readonly form: Form,
    private readonly context: Context,
  ) {
    this.values = new Values(exported, form, context);
    this.allocations = form.steps.filter((step) => step.kind === 'allocate');
  }

  /** `declared` is the type that the declarations give it. */
  print(declared: (name: string) => string): Code {
    const { exported, form, context, values } = this;
    const name = context.names.form(form);
    const params = form.params.map((param) => {
      const given = param.kind === 'scalar' ? literalOf(param) : undefined;
      return values.scope.of(param.name) + (given === undefined ? '' : ` = ${given}`);
    });
    const results = form.results.map((result) => this.result(result));
    return [
      printKernels(exported, form, context),
      '',
      declared(name),
      commaList(`export function ${name}(`, params, ') {'),
      indented(
        form.params.map((param) => this.accept(param)),
        form.steps.map((step) => this.step(step)),
        results.length > 1
          ? commaList('return [', results, '];')
          : results.map((each) => `return ${each};`),
      ),
      '}',
    ];
  }

  private accept(param: FormParam): Code {
    const { context, values } = this;
    const name = values.scope.of(param.name);
    const subject = this.subject(param.name);
    if (param.kind === 'scalar') {
      const type = elementOf({ kind: 'primitive', name: param.type }, context);
      return commaList(`${context.helper('check')}(`, [name, type, subject], ');');
    }
    const args = [name, values.element(param.name), subject];
    const isWritten = param.access !== 'read';
    if (values.isOfStructs(param.name)) {
      const open = `let ${values.array(param.name)} = ${context.helper('bytesOf')}(`;
      return commaList(open, [...args, String(isWritten)], ');');
    }
    // A plain array of numbers would be taken for the bits of each `f16`.
    const how = isWritten || param.element.name === 'f16' ? 'typed' : 'typedOrPlain';
    return commaList(`${name} = ${context.helper(how)}(`, args, ');');
  }

  private step(step: Step): Code {
    const { values } = this;
    const { helper } = this.context;
    switch (step.kind) {
      case 'define':
        return `const ${values.scope.of(step.local)} = ${values.value(step.value)};`;
      case 'checked': {
        const local = values.scope.of(step.local);
        const operands = [values.value(step.left), values.value(step.right)];
        return [
          commaList(`const ${local} = ${helper(CHECKED[step.operator])}(`, operands, ');'),
          this.refuseIf(`${helper('overflows')}(${local})`, step.refusal),
        ];
      }
      case 'convert': {
        const local = values.scope.of(step.local);
        return [
          `const ${local} = ${values.operand(step.operand)};`,
          this.refuseIf(`${helper('overflows')}(${local})`, step.refusal),
        ];
      }
      case 'check':
        return this.refuseIf(values.anyOf(step.refuseIf), step.refusal);
      case 'disjoint': {
        const { arrays, lengths, unlessSame = false } = step;
        const args = [
          ...arrays.map((array) => values.array(array)),
          ...(lengths || unlessSame ? [String(unlessSame)] : []),
          ...(lengths?.map((length, at) => values.bytes(arrays[at] ?? '', length)) ?? []),
        ];
        return this.refuseIf(`${helper('overlap')}(${args.join(', ')})`, step.refusal);
      }
      case 'allocate': {
        const { array, length } = step;
        const slot = String(this.allocations.indexOf(step));
        const args = [values.element(array), values.value(length), slot, this.subject(array)];
        return commaList(`const ${values.array(array)} = ${helper('out')}(`, args, ');');
      }
      case 'call':
        return printCall(step, this.exported, this.form, values, this.context);
    }
  }

  private refuseIf(condition: string, refusal: Refusal): Code {
    const message = this.values.message(refusal);
    return block(`if (${condition})`, commaList('throw new RangeError(', [message], ');'));
  }

  private result(result: Result): string {
    if (result.kind === 'returned') return RETURNED;
    const { values } = this;
    const { helper } = this.context;
    const [array, element] = [values.array(result.name), values.element(result.name)];
    if (result.scalar) return `${helper('first')}(${array}, ${element})`;
    const allocation = this.allocations.find((each) => each.array === result.name);
    const length = result.trimTo ?? allocation?.length;
    if (!length) return values.scope.of(result.name);
    const part = `${helper(allocation ? 'result' : 'start')}(${array}, ${element}, ${values.value(length)})`;
    return values.isOfStructs(result.name) ? `${helper('structsIn')}(${part}, ${element})` : part;
  }

  private subject(param: string): string {
    return stringLiteral(parameterSubject(this.form.name, param));
  }
}
