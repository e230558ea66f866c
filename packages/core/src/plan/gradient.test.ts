import { expect, it } from 'vitest';
import { moduleOf } from '../source/testing';
import { planFor, planModule } from '.';
import { planGradients } from './gradient';

const FORWARD = `// @backward g
export func f(x: *f32, n: i32, alpha: f32, out y: *mut f32 [cap: n], out signs: *mut u8 [cap: n]) -> f32 { return alpha }`;

function gradients(backward: string, forward = FORWARD) {
  return planGradients(planModule(moduleOf(`${forward}\nexport func g${backward} {}`)));
}

it('matches inputs, lengths, outs and gradients by name, in any order', () => {
  const { plans, findings } = gradients(
    '(signs: *u8, grad_y: *f32, x: *f32, grad_return: f32, n: i32, alpha: f32, out grad_x: *mut f32 [cap: n])',
  );
  expect(findings).toEqual([]);
  expect(plans.get('f')?.takes.map(({ kind, index }) => `${kind} ${index}`)).toEqual([
    'result 2',
    'gradient 1',
    'input 0',
    'gradient 0',
    'length 0',
    'input 1',
  ]);
  expect(plans.get('f')?.gives).toEqual([0]);
});

it('offers axes, and a scalar out and its gradient by value', () => {
  const source = `// @shape x: rows, cols
// @shape total: ()
// @backward g
export func f(x: *f32, rows: i32, cols: i32, out total: *mut f32 [cap: 1]) {}
export func g(total: f32, grad_total: f32, cols: i32, rows: i32, out grad_x: *mut f32 [cap: rows * cols]) {}`;
  const { plans } = planGradients(planFor(moduleOf(source), ['shapes', 'scalars']));
  expect(plans.get('f')?.takes).toEqual([
    { kind: 'result', index: 0 },
    { kind: 'gradient', index: 0 },
    { kind: 'length', index: 0, axis: 1 },
    { kind: 'length', index: 0, axis: 0 },
  ]);
});

it("lets a backward's backward give the gradient of a gradient, but of no other scalar", () => {
  const second = (out: string) =>
    gradients(
      `(grad_return: f32, alpha: f32, out grad_x: *mut f32 [cap: 1]) {}
export func h(grad_grad_x: *f32, out ${out}: *mut f32 [cap: 1])`,
      `${FORWARD}\n// @backward h`,
    );
  expect(second('grad_grad_return').plans.get('g')?.gives).toEqual([0]);
  expect(second('grad_alpha').findings).toMatchObject([{ export: 'h', param: 'grad_alpha' }]);
});

const OUT = 'out grad_x: *mut f32 [cap: 1]';

it.each([
  [
    `(beta: f32, ${OUT})`,
    '`beta` matches nothing',
    'it can take `x`, `alpha`, `n`, `y`, `signs`, `grad_return`, `grad_y`;',
  ],
  [`(alpha: f64, ${OUT})`, '`alpha` is `f64`, unlike in the forward', 'make it `f32`'],
  ['(out dx: *mut f32 [cap: 1])', 'the out `dx` matches nothing', 'its outs can be `grad_x`'],
  ['(out grad_x: *mut f64 [cap: 1])', '`grad_x` is `*f64`, unlike its input', 'make it `*f32`'],
  [`(${OUT}) -> f32`, 'its return value is the gradient of nothing', '`grad_x`'],
  ['()', 'it has no out', '`grad_x`'],
  ['(x: **f32)', 'it gets no checked wrapper', 'pointers to numbers'],
])('refuses g%s', (backward, message, hint) => {
  const { plans, findings } = gradients(backward);
  expect(plans.size).toBe(0);
  expect(findings).toMatchObject([
    {
      severity: 'error',
      message: `\`g\` cannot be the backward of \`f\`: ${message}`,
      hint: expect.stringContaining(hint),
    },
  ]);
});

it('refuses a forward that writes in place', () => {
  const { findings } = gradients(
    `(${OUT})`,
    '// @backward g\nexport func f(x: *mut f32, n: i32) {}',
  );
  expect(findings[0]?.message).toContain('the forward writes `x` in place');
});
