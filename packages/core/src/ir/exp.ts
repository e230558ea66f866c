// An `exp` with no branch, table or call, so that a loop around it can use vectors. It is within
// 2 ulp, whether or not the CPU fuses its multiplications and additions.
import { parseModule, type IrFunction } from './module';

interface Format {
  readonly float: string;
  readonly bits: number;
  readonly fraction: number;
  readonly round: (value: number) => number;
  /** Of the Taylor series, whose remainder is then below a tenth of an ulp. */
  readonly degree: number;
  /** ln 2 in two parts. The first is short enough that its product with any exponent is exact. */
  readonly ln2: readonly [number, number];
}

const FORMATS: Readonly<Record<string, Format>> = {
  f32: {
    ...{ float: 'float', bits: 32, fraction: 23, round: Math.fround, degree: 7 },
    ln2: [0.693145751953125, 1.4286068203094173e-6],
  },
  f64: {
    ...{ float: 'double', bits: 64, fraction: 52, round: Number, degree: 13 },
    ln2: [0.6931471803691238, 1.9082149292705877e-10],
  },
};

const INTRINSIC = /^llvm\.exp\.((?:v(\d+))?(f32|f64))$/;

/** A function to call in the place of this intrinsic, if it is an `exp` of `f32` or `f64`. */
export function vectorExp(intrinsic: string): IrFunction | undefined {
  const [, suffix, lanes, element = ''] = INTRINSIC.exec(intrinsic) ?? [];
  const format = FORMATS[element];
  if (!format) return undefined;
  const { bits, fraction, round, degree, ln2 } = format;
  const typeOf = (scalar: string): string => (lanes ? `<${lanes} x ${scalar}>` : scalar);
  const everyLane = (scalar: string, text: string): string =>
    lanes ? `splat (${scalar} ${text})` : text;
  const [float, integer, bool] = [typeOf(format.float), typeOf(`i${bits}`), typeOf('i1')];
  const real = (value: number): string => everyLane(format.float, hexOf(round(value)));
  const whole = (value: number): string => everyLane(`i${bits}`, String(value));
  const multiplyAdd = (...args: string[]): string =>
    `call ${float} @llvm.fmuladd.${suffix}(${args.map((each) => `${float} ${each}`).join(', ')})`;

  const bias = 2 ** (bits - fraction - 2) - 1;
  const [least, most] = [real(-2 * bias * Math.LN2), real(2 * bias * Math.LN2)];
  // Adding it rounds to a whole number, and leaves that, with two biases, in the lowest bits.
  const shifter = real(1.5 * 2 ** fraction + 2 * bias);
  const series = Array.from({ length: degree }, (_, step) => {
    const power = degree - 1 - step;
    const before = step === 0 ? real(1 / factorial(degree)) : `%sum${power + 1}`;
    return `%sum${power} = ${multiplyAdd(before, '%r', real(1 / factorial(power)))}`;
  });
  const lines = [
    // The ends give 0 and infinity. A NaN fails both tests, and so reaches the result.
    `%under = fcmp olt ${float} %given, ${least}`,
    `%raised = select ${bool} %under, ${float} ${least}, ${float} %given`,
    `%over = fcmp ogt ${float} %raised, ${most}`,
    `%x = select ${bool} %over, ${float} ${most}, ${float} %raised`,
    // x = n ln 2 + r, so exp(x) = 2^n exp(r).
    `%shifted = ${multiplyAdd('%x', real(Math.LOG2E), shifter)}`,
    `%n = fsub ${float} %shifted, ${shifter}`,
    `%rough = ${multiplyAdd('%n', real(-ln2[0]), '%x')}`,
    `%r = ${multiplyAdd('%n', real(-ln2[1]), '%rough')}`,
    ...series,
    // 2^n may be beyond a float where the result is not, so it is applied in two halves.
    `%both = bitcast ${float} %shifted to ${integer}`,
    `%half0 = lshr ${integer} %both, ${whole(1)}`,
    `%half1 = sub ${integer} %both, %half0`,
    ...[0, 1].flatMap((half) => [
      `%exponent${half} = shl ${integer} %half${half}, ${whole(fraction)}`,
      `%scale${half} = bitcast ${integer} %exponent${half} to ${float}`,
    ]),
    `%scaled = fmul ${float} %sum0, %scale0`,
    `%result = fmul ${float} %scaled, %scale1`,
    `ret ${float} %result`,
  ];
  const head = `define private ${float} @vector.exp.${suffix}(${float} %given) {`;
  const text = [head, 'entry:', ...lines.map((line) => `  ${line}`), '}'].join('\n');
  const [defined] = parseModule(text).functions;
  return defined && { ...defined, attributes: ['alwaysinline'] };
}

function factorial(n: number): number {
  return n > 1 ? n * factorial(n - 1) : 1;
}

/** LLVM spells a float of either width by the bits of the `double` that equals it. */
function hexOf(value: number): string {
  const [bits = 0n] = new BigUint64Array(Float64Array.of(value).buffer);
  return `0x${bits.toString(16).padStart(16, '0')}`;
}
