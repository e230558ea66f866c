// A `splat` or a `load` has the type of its place, wherever that is. The reference is the same export
// with a typed variable in its stead, which the compiler gets right by itself.
import { language } from '@ea/plugin-python';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { succeeds } from '../../testing/results';
import { bindInto, buildSource } from '../fixtures';
import { python } from '../python/python';

const root = scratchFolder();

const OF_ANY = [
  'store(y, 0, S .* v)',
  'store(y, 0, v .* (S .+ S))',
  'store(y, 0, select(S .< v, S, v))',
  'store(y, 0, same_V(S))',
  'let mut r: V = v\nr = S\nstore(y, 0, r)',
  'store(y, 0, twos_V() .* S)',
  'let r: V = S .+ S\nstore(y, 0, r)',
];
const OF_FLOATS = [
  'store(y, 0, fma(v, S, v))',
  'store(y, 0, v .+ -sqrt(S))',
  'y[0] = reduce_add(min(v, S))',
];
const VECTORS = { f32x8: '2.0', f64x2: '2.0', f64x4: '2.0', i32x8: '2', i16x8: '2', u8x16: '2' };

const kernels = Object.entries(VECTORS).flatMap(([vector, literal]) => {
  const element = vector.split('x')[0];
  const bodies = [...OF_ANY, ...(element.startsWith('f') ? OF_FLOATS : [])];
  const opens = ['splat(s)', `splat(${literal})`, 'load(x, 1)'];
  return bodies.flatMap((body) => opens.map((open) => ({ vector, element, body, open })));
});

function exportOf(name, { vector, element }, body) {
  const head = `export func ${name}(x: *${element}, s: ${element}, out y: *mut ${element} [cap: 16])`;
  return `${head} {\nlet v: V = load(x, 0)\n${body}\n}\n`.replaceAll('V', vector);
}

const CALLS = `import k
for at in range(${kernels.length}):
    got, wanted = (getattr(k, f"{name}_{at}")(list(range(1, 18)), 3).tolist() for name in ("open", "typed"))
    assert got == wanted and any(got), (at, got, wanted)`;

it('gives the lanes and the element of the other operands', async () => {
  const source = [
    ...Object.entries(VECTORS).map(([vector, two]) =>
      `func same_V(a: V) -> V { return a }\nfunc twos_V() -> V { return splat(${two}) }\n`.replaceAll(
        'V',
        vector,
      ),
    ),
    ...kernels.flatMap((each, at) => [
      exportOf(`open_${at}`, each, each.body.replaceAll('S', each.open)),
      exportOf(`typed_${at}`, each, `let S: V = ${each.open}\n${each.body}`),
    ]),
  ];
  const metadata = await buildSource(join(root, 'lib'), 'k', source.join(''), { strict: true });
  await succeeds(python(['-c', CALLS], await bindInto(root, [metadata], language)));
});

it("still gives the compiler's other errors, each at its place", async () => {
  const body = 'store(y, 0, fma(v, splat(s), v))  s = 1.0';
  await expect(buildSource(root, 'bad', exportOf('f', kernels[0], body))).rejects.toThrow(
    /bad.ea:3:35: error: .*immutable/,
  );
});
