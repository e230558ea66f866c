// A twin that recurses runs on stacks of its own, so that a guard can stop it before any runs out.
// They are mapped one by one as it goes deeper, by support/stack.c.
import { parseModule, unrecognised, type IrFunction, type Pass } from './module';

export interface Recursion {
  /** The functions that may ask for room. Each takes the record and then the bytes that are left. */
  readonly asking: readonly string[];
  /** The symbol of stack.c's entry point. */
  readonly deeper: string;
}

export function growStacks({ asking, deeper }: Recursion): Pass {
  return (module) => {
    const absent = asking.find((name) => module.functions.every((each) => each.name !== name));
    if (absent) throw unrecognised(`no function ${absent}`);
    const { declarations } = parseModule(`declare hidden void @${deeper}(ptr, ptr, ptr)`);
    return {
      ...module,
      declarations: [...module.declarations, ...declarations],
      functions: module.functions.flatMap((each) =>
        asking.includes(each.name) ? goingDeeper(each, deeper) : each,
      ),
    };
  };
}

/** Under the function's name, one that first asks for more bytes if none are left. */
function goingDeeper(given: IrFunction, deeper: string): IrFunction[] {
  const { name, returns } = given;
  const params = paramsOf(given);
  const [record, left] = params.slice(-2);
  if (record?.type !== 'ptr' || left?.type !== 'i64') throw unrecognised(given.params);
  const passed = params.slice(0, -1);
  const list = params.map((each) => `${each.type} ${each.name}`).join(', ');
  const isVoid = returns === 'void';
  const assign = (result: string): string => (isVoid ? '' : `${result} = `);
  const leave = (result: string): string => (isVoid ? 'ret void' : `ret ${returns} ${result}`);

  // The arguments and then the result go from one stack to the other in a struct.
  const frame = `{ ${[...passed.map(({ type }) => type), isVoid ? 'i8' : returns].join(', ')} }`;
  const fields = [...passed, undefined].map(
    (_, at) => `%field${at} = getelementptr ${frame}, ptr %frame, i32 0, i32 ${at}`,
  );
  const result = `ptr %field${passed.length}`;
  const args = [...passed.map(({ type }, at) => `${type} %value${at}`), 'i64 %room'].join(', ');
  const lines = [
    `define private ${returns} @${name}(${list}) {`,
    'entry:',
    `%full = icmp slt i64 ${left.name}, 0`,
    'br i1 %full, label %move, label %stay',
    'stay:',
    // Inlined, the body's own test of what is left falls away.
    `${assign('%here')}call ${returns} @${name}.body(${list}) alwaysinline`,
    leave('%here'),
    'move:',
    `${assign('%there')}call ${returns} @${name}.move(${list}) cold noinline`,
    leave('%there'),
    '}',
    `define private ${returns} @${name}.move(${list}) {`,
    'entry:',
    `%frame = alloca ${frame}`,
    ...fields,
    ...passed.map((each, at) => `store ${each.type} ${each.name}, ptr %field${at}`),
    `call void @${deeper}(ptr %frame, ptr @${name}.resume, ptr ${record.name})`,
    ...(isVoid ? [] : [`%result = load ${returns}, ${result}`]),
    leave('%result'),
    '}',
    `define private void @${name}.resume(ptr %frame, i64 %room) {`,
    'entry:',
    ...fields,
    ...passed.map(({ type }, at) => `%value${at} = load ${type}, ptr %field${at}`),
    `${assign('%result')}call ${returns} @${name}.body(${args})`,
    ...(isVoid ? [] : [`store ${returns} %result, ${result}`]),
    'ret void',
    '}',
  ];
  const text = lines.map((line) => (/^(define |\}|\w+:)/.test(line) ? line : `  ${line}`));
  return [{ ...given, name: `${name}.body` }, ...parseModule(text.join('\n')).functions];
}

function paramsOf({ params }: IrFunction): { type: string; name: string }[] {
  return Array.from(
    params.matchAll(/(.+?)(?: noalias)? (%\d+)(?:, |$)/g),
    ([, type = '', name = '']) => ({
      type,
      name,
    }),
  );
}
