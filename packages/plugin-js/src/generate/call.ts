// The call step. Both back ends take and return numbers as WebAssembly does.
import {
  commaList,
  indented,
  recordOf,
  type Argument,
  type CallPlan,
  type Code,
  type Form,
  type InputCopy,
  type ScalarType,
  type Step,
} from '@ea/core';
import type { Context } from './context';
import { FAULT_FUNCTION } from './faults';
import { block, stringLiteral } from './syntax';
import { isBig, RETURNED, type Values } from './values';

type CallStep = Step & { kind: 'call' };

export const LIBRARY = '$library';

/** What goes around a call so that its value has the kernel's type. */
const NARROWINGS: Partial<Record<ScalarType, readonly [string, string]>> = {
  i8: ['(', ' << 24) >> 24'],
  u8: ['', ' & 0xff'],
  i16: ['(', ' << 16) >> 16'],
  u16: ['', ' & 0xffff'],
  u32: ['', ' >>> 0'],
  u64: ['BigInt.asUintN(64, ', ')'],
  bool: ['(', ' & 1) === 1'],
};

/** The constants for the C functions that a form calls. */
export function printKernels({ name, twin }: CallPlan, form: Form, { names }: Context): Code {
  const step = form.steps.find((each) => each.kind === 'call');
  const uses = (step?.args ?? []).map((arg) => useOf(arg, form));
  const declare = (role: string, symbol: string, all: readonly string[]): Code =>
    commaList(
      `const ${names.form(form)}$${role} = ${LIBRARY}.kernel(`,
      [stringLiteral(symbol), stringLiteral(form.name), `[${all.map(stringLiteral).join(', ')}]`],
      ');',
    );
  return [
    (!step?.twin || step.twin.when) && declare('kernel', name, uses),
    step?.twin && twin && declare('twin', twin.symbol, [...uses, 'written']),
  ];
}

function useOf(arg: Argument, { steps }: Form): string {
  if (arg.kind !== 'array') return 'scalar';
  const allocation = steps
    .filter((each) => each.kind === 'allocate')
    .find(({ array }) => array === arg.name);
  if (!allocation) return arg.mutable ? 'written' : 'read';
  // No kernel writes a struct's padding, which would show what an earlier call left there.
  const { zeroed, zeroedIf, element } = allocation;
  return zeroed || zeroedIf || element.kind === 'struct' ? 'zeroed' : 'filled';
}

export function printCall(
  step: CallStep,
  exported: CallPlan,
  form: Form,
  values: Values,
  context: Context,
): Code {
  const { twin, copies = [] } = step;
  const { returns } = exported.signature;
  const args = step.args.map((arg) => argument(arg, form, values));
  const [before, after] = (returns?.kind === 'primitive' && NARROWINGS[returns.name]) || ['', ''];
  const invoke = (role: string, all: readonly string[]): Code => {
    const target = returns ? `${twin?.when ? '' : 'const '}${RETURNED} = ` : '';
    return commaList(`${target}${before}${context.names.form(form)}$${role}(`, all, `)${after};`);
  };
  const copying = copies.map((each) => printCopy(each, values, context));
  if (!twin) return [copying, invoke('kernel', args)];

  const arrays = `[${(exported.twin?.arrays ?? []).map(stringLiteral).join(', ')}]`;
  const record = recordOf(twin).map((each) => values.value(each));
  const guarded = [
    commaList(`const $record = ${context.helper('record')}([`, record, ']);'),
    invoke('twin', [...args, '$record']),
    block(
      'if ($record[0] !== 0)',
      commaList(`throw ${FAULT_FUNCTION}(`, [stringLiteral(form.name), arrays, '$record'], ');'),
    ),
  ];
  if (!twin.when) return [copying, guarded];
  return [
    copying,
    returns && `let ${RETURNED};`,
    `if (${values.anyOf(twin.when)}) {`,
    indented(guarded),
    '} else {',
    indented(invoke('kernel', args)),
    '}',
  ];
}

function printCopy({ array, buffers }: InputCopy, values: Values, { helper }: Context): Code {
  const input = values.array(array);
  const tests = buffers.map(({ name, unlessSame }) => {
    return `${helper('mayOverlap')}(${input}, ${values.array(name)}${unlessSame ? ', true' : ''})`;
  });
  const copy = `${input} = ${helper('copyOf')}(${input}, ${values.element(array)});`;
  return block(`if (${tests.join(' || ')})`, copy);
}

function argument(arg: Argument, { params }: Form, values: Values): string {
  if (arg.kind === 'array') return values.array(arg.name);
  const name = values.scope.of(arg.name);
  const param = params.find((each) => each.name === arg.name);
  const type = arg.kind === 'local' ? arg.type : param?.kind === 'scalar' && param.type;
  if (type === 'bool') return `Number(${name})`;
  return type && isBig(type) ? `BigInt(${name})` : name;
}
