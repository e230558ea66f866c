// WebAssembly has no instruction for these, so LLVM would call libm for each lane. Here each is a few
// vector instructions, and gives what x86 does.
import { printDefinition, type Definition } from './definitions';
import { mapFunctions, parseModule, redirect, type IrModule } from './module';

const INTRINSIC = /^llvm\.(minnum|maxnum|fma|vector\.reduce\.fm(?:in|ax))\.(?:v(\d+))?f(16|32|64)$/;
const FLOATS: Partial<Record<string, string>> = { 16: 'half', 32: 'float', 64: 'double' };

type TypeOf = (scalar: string) => string;

export function defineFloats(given: IrModule): IrModule {
  const definitions = given.declarations.flatMap(({ name }) => {
    const own = name.replace('llvm.', 'portable.');
    const definition = definitionOf(name);
    return definition ? { name, own, text: printDefinition(definition, own) } : [];
  });
  const names = new Map(definitions.map(({ name, own }) => [name, own]));
  const module = mapFunctions(given, (each) => redirect(each, names));
  const { functions } = parseModule(definitions.map(({ text }) => text).join('\n'));
  return { ...module, functions: [...module.functions, ...functions] };
}

function definitionOf(intrinsic: string): Definition | undefined {
  const [, operation, lanes, bits = ''] = INTRINSIC.exec(intrinsic) ?? [];
  const scalar = FLOATS[bits];
  if (!operation || !scalar) return undefined;
  const typeOf: TypeOf = (each) => (lanes ? `<${lanes} x ${each}>` : each);
  const float = typeOf(scalar);
  const define = (returns: string, params: string, body: readonly string[]): Definition => [
    returns,
    Array.from(params, (each) => `${float} %${each}`).join(', '),
    [...body, `ret ${returns} %result`],
  ];
  const beats = operation.includes('min') ? 'olt' : 'ogt';
  if (operation === 'fma')
    return scalar === 'float' ? define(float, 'abc', fused(typeOf)) : undefined;
  if (operation.endsWith('num')) {
    return define(float, 'ab', extreme('%result', ['%a', '%b'], beats, float, typeOf('i1')));
  }
  const last = Number(lanes) - 1;
  const best = (lane: number): string =>
    lane === last ? '%result' : `%${lane === 0 ? 'lane' : 'best'}${lane}`;
  const steps = Array.from({ length: last + 1 }, (_, lane) => [
    `%lane${lane} = extractelement ${float} %a, i32 ${lane}`,
    ...(lane > 0 ? extreme(best(lane), [best(lane - 1), `%lane${lane}`], beats, scalar, 'i1') : []),
  ]);
  return define(scalar, 'a', steps.flat());
}

/** The second if it beats the first, or if the first is a NaN. */
function extreme(
  result: string,
  [a, b]: readonly [string, string],
  beats: string,
  float: string,
  bool: string,
): string[] {
  return [
    `${result}.beats = fcmp ${beats} ${float} ${b}, ${a}`,
    `${result}.best = select ${bool} ${result}.beats, ${float} ${b}, ${float} ${a}`,
    `${result}.nan = fcmp uno ${float} ${a}, ${a}`,
    `${result} = select ${bool} ${result}.nan, ${float} ${b}, ${float} ${result}.best`,
  ];
}

/** `a * b + c` of `f32`, rounded once, in the way of `fmaf` in support/fma.c. */
function fused(typeOf: TypeOf): string[] {
  const [float, wide, bits] = [typeOf('float'), typeOf('double'), typeOf('i64')];
  const whole = (value: number): string => (bits === 'i64' ? `${value}` : `splat (i64 ${value})`);
  return [
    ...['a', 'b', 'c'].map((each) => `%${each}.wide = fpext ${float} %${each} to ${wide}`),
    `%product = fmul ${wide} %a.wide, %b.wide`,
    `%sum = fadd ${wide} %product, %c.wide`,
    `%part = fsub ${wide} %sum, %product`,
    `%other = fsub ${wide} %sum, %part`,
    `%first = fsub ${wide} %product, %other`,
    `%second = fsub ${wide} %c.wide, %part`,
    `%error = fadd ${wide} %first, %second`,
    // Rounded to odd: cut towards zero, and then with the last bit set.
    `%sum.bits = bitcast ${wide} %sum to ${bits}`,
    `%error.bits = bitcast ${wide} %error to ${bits}`,
    `%signs = xor ${bits} %sum.bits, %error.bits`,
    `%beyond = lshr ${bits} %signs, ${whole(63)}`,
    `%cut = sub ${bits} %sum.bits, %beyond`,
    `%odd.bits = or ${bits} %cut, ${whole(1)}`,
    `%odd = bitcast ${bits} %odd.bits to ${wide}`,
    `%inexact = fcmp one ${wide} %error, zeroinitializer`,
    `%rounded = select ${typeOf('i1')} %inexact, ${wide} %odd, ${wide} %sum`,
    `%result = fptrunc ${wide} %rounded to ${float}`,
  ];
}
