import {
  cInteger,
  cType,
  isIntegerType,
  rangeOf,
  rowRankOf,
  type Code,
  type ElementType,
  type Form,
  type FormParam,
} from '@ea/core';
import { variable } from './values';

/** Reads each argument into a variable, and finds any stack, or declines the call. */
export function readArguments(
  form: Form,
  isStacked: boolean,
  dtype: (element: ElementType) => string,
): Code {
  const stacked = (isStacked && form.stack?.arrays) || [];
  const follows = (param: FormParam): boolean =>
    stacked.some(({ name, rank }) => name === param.name && rank === undefined);
  const read = (param: FormParam, index: number): Code => {
    const [type, reader, ...args] = readerOf(param);
    const name = variable(param.name);
    return [
      `${type} ${name};`,
      `if (!${reader}(${[`args[${index}]`, ...args, `&${name}`].join(', ')})) return EA_DECLINED;`,
    ];
  };
  const readerOf = (param: FormParam): [type: string, reader: string, ...args: string[]] => {
    if (param.kind === 'scalar') {
      const { type } = param;
      if (!isIntegerType(type) || type === 'u64') return [cType(type), `ea_${type}`];
      const { min, max } = rangeOf(type);
      return ['int64_t', 'ea_integer', cInteger(min), cInteger(max)];
    }
    const [element, isRead] = [dtype(param.element), param.access === 'read'];
    if (follows(param)) return ['ea_array', 'ea_take_after', element, '&stack'];
    const strided = form.strided?.find(({ name }) => name === param.name);
    const rank = strided?.rank ?? (isStacked ? rowRankOf(form, param.name) : undefined);
    if (rank === undefined) return ['ea_array', isRead ? 'ea_read' : 'ea_write', element];
    const use = `${isRead ? 'EA_READ' : 'EA_WRITTEN'}${strided ? ' | EA_LINES' : ''}`;
    return ['ea_array', 'ea_take_rows', element, String(rank), use];
  };

  return [
    form.params.map((param, index) => !follows(param) && read(param, index)),
    declineOthers(form, isStacked),
    isStacked && ['ea_stack stack;', 'stack.depth = 0;'],
    stacked.map(
      ({ name, rank }) =>
        rank !== undefined && `if (!ea_join(&stack, &${variable(name)})) return EA_DECLINED;`,
    ),
    form.params.map((param, index) => follows(param) && read(param, index)),
    stacked.map(
      ({ name, written }) =>
        written && `if (!ea_is_whole(&${variable(name)}, &stack)) return EA_DECLINED;`,
    ),
  ];
}

/** Declines a call that has a stack, or for the other body one that has none. */
function declineOthers({ stack }: Form, isStacked: boolean): Code {
  const tests = stack?.arrays.flatMap(({ name, rank }) =>
    rank === undefined ? [] : `ea_is_stacked(&${variable(name)}, ${rank})`,
  );
  if (!tests) return [];
  const condition = isStacked ? tests.map((test) => `!${test}`).join(' && ') : tests.join(' || ');
  return `if (${condition}) return EA_DECLINED;`;
}
