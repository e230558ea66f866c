import {
  indented,
  RECORD,
  type Argument,
  type CallPlan,
  type Code,
  type Form,
  type Step,
} from '@ea/core';
import { block, call, fits, stringLiteral } from './syntax';
import type { Context } from './types';
import type { Values } from './values';

export interface CallSite {
  readonly exported: CallPlan;
  readonly form: Form;
  readonly values: Values;
  /** Makes the caller's slices fit to read again, which must come before any error. */
  readonly settle: Code;
}

/** Calls the export, its twin, or whichever of the two the step's conditions choose. */
export function printCall(step: Step & { kind: 'call' }, site: CallSite, context: Context): Code {
  const { scope } = site.values;
  // Borrowing a slice again would invalidate the pointer of an earlier argument.
  const arrays = step.args.flatMap(({ kind, name }) => (kind === 'array' ? name : []));
  const shared = new Map(
    arrays
      .filter((name, index) => arrays.indexOf(name) < index)
      .map((name) => [name, scope.fresh(`${name}_ptr`)]),
  );
  const texts = step.args.map((arg) => shared.get(arg.name) ?? argument(arg, site.values));
  return [
    Array.from(shared, ([name, local]) => `let ${local} = ${scope.of(name)}.as_mut_ptr();`),
    chooseCall(step, texts, site, context),
  ];
}

function chooseCall(
  { args, twin }: Step & { kind: 'call' },
  texts: readonly string[],
  site: CallSite,
  context: Context,
): Code {
  const { exported, form, values, settle } = site;
  const { names } = context;
  const { returns } = exported.signature;
  const close = returns?.kind === 'primitive' && returns.name === 'bool' ? ') & 1 != 0' : ')';
  const invoke = (table: string, all: readonly string[], asValue: boolean): Code => {
    const open = `(${names.ffi}::${table}()?.${names.export(exported.name)})(`;
    const head = returns && !asValue ? `let ${values.returned} = unsafe` : 'unsafe';
    const tail = returns && asValue ? '' : ';';
    return (room) => {
      const line = `${head} { ${open}${all.join(', ')}${close} }${tail}`;
      if (fits(line, all, room)) return line;
      return returns
        ? block(head, call(open, all, close), tail)
        : block(head, call(open, all, ');'));
    };
  };
  const plain = (asValue: boolean): Code => [
    `// SAFETY: ${safety(exported, args)}`,
    invoke('load', texts, asValue),
  ];
  if (!twin) return [plain(false), settle];

  const record = values.scope.fresh('record');
  const report = [form.name, exported.twin?.arrays.join('|') ?? ''].map(stringLiteral);
  const guarded = [
    `let mut ${record} = [0_i64; ${RECORD.lengths + twin.lengths.length}];`,
    twin.lengths.map(
      (each, index) => `${record}[${RECORD.lengths + index}] = ${values.value(each)};`,
    ),
    "// SAFETY: The twin keeps within the record's lengths, which the arrays have.",
    invoke('twins', [...texts, `${record}.as_mut_ptr()`], false),
    settle,
    block(
      `if ${record}[${RECORD.fault}] != 0`,
      call(`return Err(${context.helper('fault')}(`, [...report, `&${record}`], '));'),
    ),
  ];
  if (!twin.when) return guarded;
  const condition = twin.when.map((each) => values.comparison(each)).join(' || ');
  return [
    `${returns ? `let ${values.returned} = ` : ''}if ${condition} {`,
    indented(guarded, returns && values.returned),
    '} else {',
    indented(plain(true)),
    returns ? '};' : '}',
    settle,
  ];
}

function argument(arg: Argument, { scope }: Values): string {
  const name = scope.of(arg.name);
  if (arg.kind === 'array') return `${name}.${arg.mutable ? 'as_mut_ptr' : 'as_ptr'}()`;
  return arg.kind === 'local' && arg.type !== 'i64' ? `${name} as ${arg.type}` : name;
}

export function isUnsafe({ unknownSizes, unguarded }: CallPlan): boolean {
  return unknownSizes.length > 0 || unguarded !== undefined;
}

function safety(exported: CallPlan, args: readonly Argument[]): string {
  if (isUnsafe(exported)) return 'The caller vouches for what is not checked.';
  return args.some(({ kind }) => kind === 'array')
    ? 'Each array has as many elements as the kernel needs.'
    : 'The kernel is given no memory.';
}
