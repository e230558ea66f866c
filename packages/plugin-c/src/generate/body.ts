import {
  cAnyOverlap,
  cCheck,
  cChooseTwin,
  cFormat,
  cIf,
  cPacked,
  cRawType,
  cResultType,
  cSpelling,
  cString,
  cType,
  fieldPath,
  parameterSubject,
  RECORD,
  recordOf,
  type CallPlan,
  type Code,
  type Form,
  type InputCopy,
  type Namer,
  type Operand,
  type Refusal,
  type Result,
  type Step,
  type Value,
} from '@ea/core';
import type { Names } from './names';
import { printRefusal } from './support';

/** Prints the statements of one wrapper, and names the parameters that C adds to the plan's. */
export class Body {
  readonly scope: Namer;
  readonly error: string;
  private readonly own = new Map<string, string>();

  private readonly spell = cSpelling({
    local: (name) => this.scope.of(name),
    operand: (operand) => this.operand(operand),
    extreme: (operator) => this.names.helper(operator),
    checked: (operation) => this.names.helper(operation),
    overlap: ({ arrays, lengths, unlessSame }) => {
      const starts = arrays.map((array) => `(uintptr_t)${this.scope.of(array)}`);
      const args = arrays.flatMap((array, at) => [starts[at], this.bytes(array, lengths?.[at])]);
      const apart = unlessSame ? `${starts.join(' != ')} && ` : '';
      return `${apart}${this.names.helper('overlap')}(${args.join(', ')})`;
    },
    refuseIf: (condition, { kind, message }) => cIf(condition, this.refuse(kind, message)),
  });

  constructor(
    private readonly plan: CallPlan,
    private readonly form: Form,
    private readonly names: Names,
  ) {
    this.scope = names.scope(form.params);
    this.error = this.named('error');
  }

  /** The parameter that has an array's length. */
  length(array: string): string {
    return this.named(`${array}_len`);
  }

  /** The parameter through which a result comes back. */
  target(result: Result): string {
    if (result.kind === 'returned') return this.named('returned');
    return this.named(`${result.name}_${result.scalar ? 'value' : 'used'}`);
  }

  print(): Code {
    const { form, names, scope, error } = this;
    const arrays = form.params.filter(({ kind }) => kind === 'array');
    return [
      `const ${names.table}* const ${this.named('ffi')} = ${names.ffi}(${error});`,
      `if (!${this.named('ffi')}) return EA_ERROR_LIBRARY;`,
      arrays.map(({ name }) => {
        const [subject, array] = [cString(parameterSubject(form.name, name)), scope.of(name)];
        const args = `${error}, ${subject}, !${array}, ${this.length(name)}, sizeof *${array}`;
        return cIf(`${names.helper('invalid')}(${args})`, 'return EA_ERROR_SIZE;');
      }),
      form.steps.map((step) => this.step(step)),
      form.results.map(
        (each) => `if (${this.target(each)}) *${this.target(each)} = ${this.result(each)};`,
      ),
      'return EA_OK;',
    ];
  }

  private step(step: Step): Code {
    if (step.kind === 'allocate') {
      const array = this.scope.of(step.array);
      const clear = `${this.names.helper('clear')}(${array}, sizeof ${array});`;
      return [`${this.names.type(step.element)} ${array}[1];`, clear];
    }
    if (step.kind !== 'call') return cCheck(step, this.spell);
    const clears = step.clears?.map(({ array, length, when }) => {
      const clear = `${this.names.helper('clear')}(${this.scope.of(array)}, ${this.bytes(array, length)});`;
      return when ? cIf(this.spell.comparison(when), clear) : clear;
    });
    return [
      step.copies?.map((each, at, all) => this.copy(each, all.slice(0, at))),
      clears,
      this.call(step),
    ];
  }

  private copy(step: InputCopy, earlier: readonly InputCopy[]): Code {
    const { names, form } = this;
    const [array, copy] = [this.scope.of(step.array), this.copyOf(step.array)];
    const message = `${parameterSubject(form.name, step.array)} overlaps a buffer, and there is no memory to copy it`;
    const type = this.plan.signature.params.find(({ name }) => name === step.array)?.type;
    return [
      `void* ${copy} = NULL;`,
      cIf(
        cAnyOverlap(step, this.spell.overlap),
        `${copy} = ${names.helper('copy')}(${array}, ${this.bytes(step.array)});`,
        cIf(`!${copy}`, this.release(earlier), this.refuse('memory', [message])),
        type && `${array} = (${cRawType(type, names.type)})${copy};`,
      ),
    ];
  }

  private copyOf(array: string): string {
    return this.named(`${array}_copy`);
  }

  /** No step reads an input once the kernel has run. */
  private release(copies: readonly InputCopy[] = []): Code {
    return copies.map(({ array }) => `${this.names.helper('release')}(${this.copyOf(array)});`);
  }

  private call({ args, twin, copies }: Step & { kind: 'call' }): Code {
    const { names, plan, spell } = this;
    const { returns } = plan.signature;
    const texts = args.map(
      (arg) => `${arg.kind === 'local' ? `(${cType(arg.type)})` : ''}${this.scope.of(arg.name)}`,
    );
    const type = returns?.kind === 'primitive' && cResultType(returns.name);
    const target = type ? `${twin?.when ? '' : `const ${type} `}${this.named('value')} = ` : '';
    // The brackets keep away a macro of the member's name, such as <tgmath.h>'s `log`.
    const call = (member: string, ...more: string[]): Code => [
      cPacked(`${target}(${this.named('ffi')}->${member})(`, [...texts, ...more], ');'),
      this.release(copies),
    ];
    const plain = call(names.member(plan.name, false));
    if (!twin) return plain;

    const [record, arrays] = [this.named('record'), this.named('arrays')];
    const shown = [...(plan.twin?.arrays.map(cString) ?? []), 'NULL'];
    const report = [this.error, cString(this.form.name), arrays, record];
    const guarded = [
      cPacked(`int64_t ${record}[] = {`, recordOf(twin).map(spell.value), '};'),
      call(names.member(plan.name, true), record),
      cIf(
        `${record}[${RECORD.fault}] != 0`,
        cPacked(`const char* const ${arrays}[] = {`, shown, '};'),
        cPacked(`return ${names.helper('fault')}(`, report, ');'),
      ),
    ];
    const declaration = type && `${type} ${this.named('value')};`;
    return cChooseTwin(twin, spell.comparison, { declaration, guarded, plain });
  }

  private operand(operand: Operand): string {
    if (operand.kind === 'returned') return this.named('value');
    if (operand.kind === 'length') return `(int64_t)${this.length(operand.array)}`;
    if (operand.kind !== 'element') return this.scope.of(operand.name);
    const path = fieldPath(operand, this.plan.signature, this.names.module).map(
      ({ owner, field }) => `.${this.names.scope(owner.fields).of(field)}`,
    );
    return `${this.scope.of(operand.array)}[0]${path.join('')}`;
  }

  private result(result: Result): string {
    if (result.kind === 'array') {
      return result.scalar
        ? `${this.scope.of(result.name)}[0]`
        : this.size(result.name, result.trimTo);
    }
    return result.type === 'bool' ? `(${this.named('value')} & 1) != 0` : this.named('value');
  }

  private refuse(kind: string, message: Refusal['message']): Code {
    const text = cFormat(message, (operand) => this.operand(operand));
    return printRefusal(this.names.helper('refuse'), this.error, kind, text);
  }

  /** How many elements an array has, or `length` of them. */
  private size(array: string, length?: Value): string {
    return length ? this.spell.size(length) : this.length(array);
  }

  private bytes(array: string, length?: Value): string {
    return `${this.size(array, length)} * sizeof *${this.scope.of(array)}`;
  }

  /** A name of our own, the same each time. */
  private named(hint: string): string {
    const name = this.own.get(hint) ?? this.scope.fresh(hint);
    this.own.set(hint, name);
    return name;
  }
}
