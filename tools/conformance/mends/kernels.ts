// Random kernels, each with what it must write. They are short, so that many need no mend.
import type { Dice } from '../../../packages/core/src/pipeline/testing/dice';
import {
  Expressions,
  NEWER_VECTORS,
  scalar,
  spell,
  type Kind,
  type Variables,
} from './expressions';
import { SCALARS, type Scalar, type Value } from './reference';

/** The functions that the kernels call. The newer vectors have no `load_` of their own. */
export function helpers(newer: boolean): string[] {
  return [
    ...SCALARS.map((type) => `func same_${type}(x: ${type}) -> ${type} { return x }`),
    ...(newer ? NEWER_VECTORS : []).map((kind) => {
      const type = spell(kind);
      return `func read_${type}(p: *${kind.element}, at: i32) -> ${type} { let v: ${type} = load(p, at) return v }`;
    }),
  ];
}

export interface Kernel {
  readonly name: string;
  readonly text: string;
  /** That of `result`, which starts as zeros. */
  readonly type: Scalar;
  /** By index, what it leaves in `result`. */
  readonly written: ReadonlyMap<number, Value>;
}

interface Step {
  readonly text: string;
  readonly run: (variables: Variables, written: Map<number, Value>) => void;
}

/** Each takes an array of every type, and then `result`. A `guarded` one reads at a place from data. */
export function randomKernel(
  dice: Dice,
  name: string,
  options: { guarded: boolean; newer: boolean },
): Kernel {
  const expressions = new Expressions(dice, options.newer);
  const kinds = [...SCALARS.map(scalar), ...expressions.vectors];
  const kind = dice.pick(...kinds);
  let count = 0;

  const declare = (declared: Kind): Step => {
    const variable = `v${count++}`;
    const { text, value } = expressions.declared(declared);
    expressions.variables.push({ name: variable, kind: declared });
    return {
      text: `let mut ${variable}: ${spell(declared)} = ${text}`,
      run: (variables) => variables.set(variable, value(variables)),
    };
  };
  const assign = (): Step => {
    const { text, value } = expressions.of(kind, dice.int(0, 2));
    return { text: `v0 = ${text}`, run: (variables) => variables.set('v0', value(variables)) };
  };
  const write = (
    at: number,
    { text, value } = kind.lanes > 1
      ? expressions.of(kind, 2)
      : expressions.operand(kind.element, 3),
  ): Step => ({
    text: kind.lanes > 1 ? `store(result, ${at}, ${text})` : `result[${at}] = ${text}`,
    run: (variables, written) =>
      value(variables).forEach((each, lane) => written.set(at + lane, each)),
  });
  const block = (make: () => Step[]): Step => {
    const outer = [...expressions.variables];
    const steps = make();
    expressions.variables = outer;
    return sequence(steps);
  };
  const branch = (): Step => {
    const condition = expressions.condition();
    const [then, otherwise] = [assign(), assign()];
    return {
      text: `if ${condition.text} { ${then.text} } else { ${otherwise.text} }`,
      run: (variables, written) =>
        (condition.value(variables) ? then : otherwise).run(variables, written),
    };
  };
  const loop = (): Step => {
    const [counter, end] = [`i${count++}`, dice.int(0, 8)];
    const body = block(() => {
      expressions.variables.push({ name: counter, kind: scalar('i32'), counter: true });
      return [declare(dice.pick(kind, ...kinds)), dice.pick(assign, branch)()];
    });
    const range = `${counter} in 0..${end}`;
    const head = dice.pick(
      `for ${range}`,
      `unroll(2) for ${range}`,
      `foreach (${range})`,
      `unroll(4) foreach (${range})`,
    );
    return {
      text: `${head} {\n${body.text}\n}`,
      run: (variables, written) => {
        for (let pass = 0; pass < end; pass++)
          body.run(variables.set(counter, [BigInt(pass)]), written);
      },
    };
  };

  const others = [assign, branch, loop, () => declare(dice.pick(...kinds)), () => write(32)];
  const body = sequence([
    declare(kind),
    ...Array.from({ length: dice.int(0, 2) }, () => dice.pick(...others)()),
    write(0, { text: 'v0', value: (variables) => variables.get('v0') ?? [] }),
  ]);
  const written = new Map<number, Value>();
  body.run(new Map(), written);
  const params = [...SCALARS.map((type) => `a_${type}: *${type}`), `result: *mut ${kind.element}`];
  const lookup = options.guarded ? 'let found: f32 = a_f32[a_i32[0]]\n' : '';
  const text = `export func ${name}(${params.join(', ')}) {\n${lookup}${body.text}\n}`;
  return { name, text, type: kind.element, written };
}

function sequence(steps: readonly Step[]): Step {
  return {
    text: steps.map(({ text }) => text).join('\n'),
    run: (variables, written) => steps.forEach(({ run }) => run(variables, written)),
  };
}
