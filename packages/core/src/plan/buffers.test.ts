import { expect, it } from 'vitest';
import { planFor, wrappersOf } from '.';
import { readAndProve } from '../pipeline';

/** The call step of each form of `f`, by the form's name. */
function callsOf(body, directives = '') {
  const head = 'export func f(x: *i32, n: i32, out y: *mut i32 [cap: n])';
  const text = `${directives}${head} { for i in 0..n { ${body} } }`;
  const { module } = readAndProve({ name: 'k.ea', text }, { architecture: 'x86_64' });
  const [plan] = planFor(module, ['guards', 'overlaps', 'inplace', 'buffers']).exports;
  const forms = wrappersOf(plan);
  expect(forms.flatMap(({ steps }) => steps).map(({ kind }) => kind)).not.toContain('allocate');
  return Object.fromEntries(
    forms.map(({ name, steps }) => [name, steps.find(({ kind }) => kind === 'call')]),
  );
}

const copying = (unlessSame) => [{ array: 'x', buffers: [{ name: 'y', unlessSame }] }];

it('clears a buffer that the kernel may not fill, and first copies an input in its place', () => {
  const { f, f_into } = callsOf('if x[i] > 0 { y[i] = 1 }');
  expect(f).toMatchObject({ clears: [{ array: 'y' }], copies: copying(false) });
  expect(f_into.clears).toBeUndefined();
  expect(f_into.copies).toEqual(copying(true));
});

it('neither clears nor copies for a kernel that fills it in place', () => {
  const { f, f_inplace } = callsOf('y[i] = x[i] + 1', '// @inplace y: x\n');
  expect([f.clears, f_inplace.clears]).toEqual([undefined, undefined]);
  expect(f.copies).toEqual(copying(true));
});
