import {
  cString,
  fieldPath,
  parameterSubject,
  type Allocation,
  type Argument,
  type CallPlan,
  type Code,
  type Form,
  type FormParam,
  type ModulePlan,
  type Namer,
  type Operand,
  type Refusal,
  type Result,
  type TwinCall,
} from '@ea/core';
import type { Names } from './names';
import { Steps } from './steps';
import { packed } from './syntax';
import { elementType, fieldNames, rawResultType, scalarType, vectorType } from './types';

export const ERRORS: Record<Refusal['kind'], string> = {
  size: 'std::invalid_argument',
  requirement: 'std::invalid_argument',
  overlap: 'std::invalid_argument',
  count: 'std::length_error',
  range: 'std::out_of_range',
};

export interface Context {
  readonly module: ModulePlan;
  readonly names: Names;
}

/** Prints the statements of one wrapper. */
export class Body {
  private readonly steps: Steps;
  /** The local that holds each scalar argument once it has been checked. */
  private readonly checked = new Map<string, string>();
  private readonly returned: string;

  constructor(
    private readonly plan: CallPlan,
    private readonly form: Form,
    private readonly scope: Namer,
    private readonly context: Context,
  ) {
    const { detail } = context.names;
    this.returned = scope.fresh('returned');
    this.steps = new Steps({
      local: (name) => scope.of(name),
      operand: (operand) => this.operand(operand),
      refuse: (kind) => `${detail}::refuse<${ERRORS[kind]}>`,
      overlap: (first, second) => `${detail}::overlap(${scope.of(first)}, ${scope.of(second)})`,
      checked: (operation) => `${detail}::eac_${operation}`,
      memory: {
        span: (array) => scope.of(array),
        overlap: `${detail}::overlap`,
        copyIf: (condition, array) =>
          packed(
            `const auto ${scope.fresh(`${array}_copy`)} = ${detail}::copy_when(`,
            [condition, scope.of(array)],
            ');',
          ),
      },
      allocate: (step) => this.allocate(step),
      call: (args) => this.call(args),
      guardedCall: (args, twin) => this.call(args, twin),
    });
  }

  print(): Code {
    const { params, steps, results } = this.form;
    const statements = [
      params.map((param) => this.check(param)),
      steps.map((step) => this.steps.step(step)),
      results.map((result) => this.trim(result)),
    ];
    const values = results.map((result) => this.result(result, results.length > 1));
    if (values.length > 1) return [statements, packed('return {', values, '};')];
    return [statements, values.map((value) => `return ${value};`)];
  }

  private check(param: FormParam): Code {
    if (param.kind !== 'scalar' || param.type === 'bool') return undefined;
    const local = this.scope.fresh(`${param.name}_value`);
    this.checked.set(param.name, local);
    return packed(
      `const ${scalarType(param.type)} ${local} = ${this.scope.of(param.name)}.checked(`,
      [cString(parameterSubject(this.form.name, param.name))],
      ');',
    );
  }

  private scalar(name: string): string {
    return this.checked.get(name) ?? `${this.scope.of(name)}.get()`;
  }

  private allocate({ array, element, length, scratch }: Allocation): Code {
    const { names } = this.context;
    const name = this.scope.of(array);
    return scratch
      ? `std::array<${elementType(element, names)}, 1> ${name}{};`
      : `${vectorType(element, names)} ${name}(${this.steps.size(length)});`;
  }

  private call(args: readonly Argument[], twin?: TwinCall): Code {
    const { names } = this.context;
    const texts = args.map((arg) => {
      if (arg.kind === 'scalar') return this.scalar(arg.name);
      const name = this.scope.of(arg.name);
      if (arg.kind === 'array') return `${name}.data()`;
      return arg.type === 'i64' ? name : `static_cast<${scalarType(arg.type)}>(${name})`;
    });
    const { name, signature } = this.plan;
    return this.steps.call(twin, {
      kernel: `${names.ffi}().${names.export(name)}`,
      twin: `${names.ffi}().${names.twin(name)}`,
      args: texts,
      result: signature.returns && { local: this.returned, type: rawResultType(signature) },
      record: this.scope.fresh('record'),
      raise: `${names.detail}::raise_fault`,
      where: this.form.name,
      arrays: this.plan.twin?.arrays ?? [],
    });
  }

  private operand(operand: Operand): string {
    switch (operand.kind) {
      case 'input':
        return this.scalar(operand.name);
      case 'local':
        return this.scope.of(operand.name);
      case 'length':
        return `std::ssize(${this.scope.of(operand.array)})`;
      case 'element':
        return `${this.scope.of(operand.array)}[0]${this.path(operand)}`;
      case 'returned':
        return this.returned;
    }
  }

  /** Each field is spelled as its own struct spells it. */
  private path(operand: Operand & { kind: 'element' }): string {
    return fieldPath(operand, this.plan.signature, this.context.module)
      .map(({ owner, field }) => `.${fieldNames(owner).of(field)}`)
      .join('');
  }

  private trim(result: Result): Code {
    if (result.kind === 'returned' || !result.trimTo) return undefined;
    const [array, size] = [this.scope.of(result.name), this.steps.size(result.trimTo)];
    return isView(result, this.form)
      ? `${array} = ${array}.first(${size});`
      : `${array}.resize(${size});`;
  }

  private result(result: Result, inTuple: boolean): string {
    if (result.kind === 'returned') {
      return result.type === 'bool' ? `(${this.returned} & 1) != 0` : this.returned;
    }
    const array = this.scope.of(result.name);
    if (result.scalar) return `${array}[0]`;
    return inTuple && !isView(result, this.form) ? `std::move(${array})` : array;
  }
}

/** Whether the result is part of one of the caller's arrays. */
export function isView(result: Result, { params }: Form): boolean {
  return result.kind === 'array' && params.some(({ name }) => name === result.name);
}
