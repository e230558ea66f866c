import {
  cIf,
  cRawType,
  cString,
  indented,
  isIntegerType,
  Namer,
  type Allocation,
  type Argument,
  type ArrayPair,
  type Broadcast,
  type Code,
  type FormParam,
  type Operand,
  type Result,
  type Signature,
  type TwinCall,
  type Value,
} from '@ea/core';
import { isReserved, packed, rawResultType, scalarType, Steps } from '@ea/plugin-cpp';
import {
  isElementwise,
  isView,
  parametersOf,
  subjectOf,
  worksByRows,
  type KernelOperator,
} from '../ops/operator';
import { isBase } from '../ops/schemas';
import type { SchemaArgument } from '../schema/model';
import { printRows, type RowNames } from './rows';
import { itemType } from './types';

/** The function that is both an operator's CPU kernel and its Meta one. */
export class Kernel {
  private readonly scope: Namer;
  private readonly steps: Steps;
  private readonly call: string;
  private readonly returned: string;
  private readonly byRows: boolean;

  constructor(private readonly operator: KernelOperator) {
    const scope = new Namer(
      operator.form.params.map(({ name }) => name),
      isReserved,
    );
    this.scope = scope;
    this.call = scope.fresh('call');
    this.returned = scope.fresh('returned');
    this.byRows = worksByRows(operator);
    this.steps = new Steps({
      local: (name) => scope.of(name),
      operand: (operand) => this.operand(operand),
      refuse: () => 'ea_torch::refuse<ea_torch::Refused>',
      overlap: (a, b) => `ea_torch::overlap(${scope.of(a)}.items, ${scope.of(b)}.items)`,
      ...(this.byRows && { overlapOf: (pair: ArrayPair) => this.overlap(pair) }),
      memory: {
        span: (array) => `${scope.of(array)}.items`,
        overlap: 'ea_torch::overlap',
        copyIf: (condition, array) => [
          `if (${condition}) {`,
          indented(`${scope.of(array)} = ${this.call}.copy(${scope.of(array)}.tensor);`),
          '}',
        ],
      },
      allocate: (step) => this.allocate(step),
      call: (args) => this.run(args),
      guardedCall: (args, twin) => this.run(args, twin),
    });
  }

  print(name: string): Code {
    const { params } = this.operator.form;
    const writes = params.some((param) => param.kind === 'array' && param.access !== 'read');
    return [
      `void ${name}(ea_torch::Call& ${this.call}) {`,
      indented(
        writes && isElementwise(this.operator) && `${this.call}.accept_any_layout();`,
        parametersOf(this.operator).map(([param, arg], index) => this.take(param, arg, index)),
        this.operator.form.steps.map((step) => this.steps.step(step)),
        this.returns('', true),
      ),
      '}',
    ];
  }

  private take(param: FormParam, { type }: SchemaArgument, index: number): Code {
    const where = cString(subjectOf(this.operator, param));
    const copied = this.operator.form.steps.some(
      (step) => step.kind === 'call' && step.copies?.some(({ array }) => array === param.name),
    );
    const take = (method: string, ...args: string[]): Code =>
      packed(
        `${copied ? '' : 'const '}auto ${this.scope.of(param.name)} = ${this.call}.${method}(`,
        [String(index), ...args],
        ');',
      );
    if (param.kind === 'array') {
      return take(
        `${param.access === 'read' ? 'input' : 'written'}<${itemType(param.element)}>`,
        where,
      );
    }
    if (isBase(type, 'Tensor'))
      return take(`${this.byRows ? 'singles' : 'single'}<${scalarType(param.type)}>`, where);
    if (isIntegerType(param.type)) return take(`integer<${scalarType(param.type)}>`, where);
    return param.type === 'f32'
      ? take('f32', where)
      : take(param.type === 'f64' ? 'f64' : 'boolean');
  }

  private overlap({ arrays, lengths, unlessSame = false }: ArrayPair): string {
    const tensors = arrays.map((each) => `${this.scope.of(each)}.tensor`);
    const limits = lengths?.map((each) => this.steps.value(each)) ?? [];
    const rest = unlessSame || lengths ? [String(unlessSame), ...limits] : [];
    return `${this.call}.overlap(${[...tensors, ...rest].join(', ')})`;
  }

  private allocate(step: Allocation): Code {
    const { array, element, length, zeroed, zeroedIf, scratch } = step;
    const [name, type] = [this.scope.of(array), itemType(element)];
    if (scratch && !this.byRows) return `std::array<${type}, 1> ${name}{};`;
    const shape = scratch ? '{}' : this.shape(step, this.steps.value(length));
    return packed(
      `const auto ${name} = ${this.call}.${zeroed || zeroedIf ? 'zeros' : 'empty'}<${type}>(`,
      zeroedIf ? [shape, this.steps.any([zeroedIf])] : [shape],
      ');',
    );
  }

  private shape(
    { shape, shapeOf }: { shape?: readonly Value[]; shapeOf?: string },
    length = '',
  ): string {
    if (shape) return `{${shape.map((axis) => this.steps.value(axis)).join(', ')}}`;
    return shapeOf ? `${this.scope.of(shapeOf)}.tensor.shape` : `{${length}}`;
  }

  private run(args: readonly Argument[], twin?: TwinCall): Code {
    const { call, returned, operator, scope } = this;
    const { plan, form } = operator;
    const { returns } = plan.signature;
    const names = { call, returned, kernel: scope.fresh('kernel'), guarded: scope.fresh('twin') };
    return [
      this.byRows &&
        returns?.kind === 'primitive' &&
        `const auto ${returned} = ${call}.empty<${scalarType(returns.name)}>({});`,
      `if (!${call}.runs()) {`,
      indented(this.returns('return ', false)),
      '}',
      form.broadcasts?.map((each) => this.warn(each)),
      (!twin || twin.when) && this.find(names.kernel, 'Kernel', plan.name, plan.signature),
      twin && plan.twin && this.find(names.guarded, 'Twin', plan.twin.symbol, plan.twin.signature),
      this.byRows
        ? printRows(operator, { args, twin }, names, scope, this.steps)
        : this.callOnce(args, twin, names),
    ];
  }

  private callOnce(args: readonly Argument[], twin: TwinCall | undefined, names: RowNames): Code {
    const { plan, form } = this.operator;
    const texts = args.map((arg) => {
      const own = this.scope.of(arg.name);
      if (arg.kind === 'local') return `static_cast<${scalarType(arg.type)}>(${own})`;
      return arg.kind === 'array' ? `${own}.data()` : own;
    });
    return this.steps.call(twin, {
      ...{ kernel: names.kernel, twin: names.guarded, args: texts },
      record: this.scope.fresh('record'),
      result: plan.signature.returns && {
        local: this.returned,
        type: rawResultType(plan.signature),
      },
      raise: `${this.call}.fail`,
      where: form.name,
      arrays: plan.twin?.arrays ?? [],
    });
  }

  private warn({ arrays, message }: Broadcast): Code {
    const tensors = arrays.map((each) => `${this.scope.of(each)}.tensor`);
    const parts = message.map((part) =>
      typeof part === 'string' ? cString(part) : this.operand(part),
    );
    return cIf(
      `ea_torch::broadcasts(${tensors.join(', ')})`,
      packed(`${this.call}.warn({`, parts, '});'),
    );
  }

  /** Looks a function up, once. */
  private find(local: string, typeName: string, symbol: string, signature: Signature): Code {
    const type = this.scope.fresh(typeName);
    const types = signature.params.map((param) => cRawType(param.type, itemType));
    return [
      packed(`using ${type} = ${rawResultType(signature)}(`, types, ');'),
      packed(
        `static ${type}* const ${local} = ::library.function<${type}>(`,
        [cString(symbol)],
        ');',
      ),
    ];
  }

  private operand(operand: Operand): string {
    switch (operand.kind) {
      case 'input':
      case 'local':
        return this.scope.of(operand.name);
      case 'length': {
        const [array, measure] = [this.scope.of(operand.array), operand.measure];
        if (operand.stride) return `${this.call}.line_stride(${array}.tensor)`;
        if (measure === 'shape') return `ea_torch::shown(${array}.tensor.whole)`;
        if (measure === 'rank') return `${array}.rank()`;
        return measure === undefined ? `${array}.size()` : `${array}.axis(${measure})`;
      }
      case 'element':
        return `${this.scope.of(operand.array)}[0]`;
      case 'returned':
        return this.byRows ? `${this.returned}[0]` : this.returned;
    }
  }

  private returns(lead: string, ran: boolean): Code {
    const results = this.operator.form.results.map((result) => this.result(result, ran));
    return packed(`${lead}${this.call}.returns({`, results, '});');
  }

  private result(result: Result, ran: boolean): string {
    const { call, operator, returned } = this;
    if (result.kind === 'returned') {
      if (this.byRows) return `${returned}.tensor`;
      const value = result.type === 'bool' ? `(${returned} & 1) != 0` : returned;
      return `${call}.scalar<${scalarType(result.type)}>(${ran ? value : '{}'})`;
    }
    const array = this.scope.of(result.name);
    if (result.scalar && !this.byRows) return `${call}.scalar(${array}[0])`;
    const tensor = `${array}.tensor`;
    const count =
      result.trimTo &&
      (result.dataDependent && !ran
        ? `${call}.unknown_count(${tensor})`
        : this.steps.value(result.trimTo));
    if (isView(result, operator.form)) {
      return `${call}.extent(${tensor}, ${this.shape(result, count)})`;
    }
    return count ? `${call}.trimmed(${tensor}, ${count})` : tensor;
  }
}
