import { expect, it } from 'vitest';
import { FEATURES, planFor, wrappersOf } from '../plan';
import { readAndProve } from '../pipeline';
import { functionSection, listFunctions, plainSignature, rawOnlyNote } from './contents';

const SOURCE = `struct Point { x: f32 }
// @default by = 2
export func grow(points: *mut Point, n: i32, by: f32, out sizes: *mut f64 [cap: n]) -> i32 { return 0 }
export func deep(rows: **f32) {}
`;

it("lists a module's wrappers in the kernel's types, and names the exports that have none", () => {
  const { module } = readAndProve({ name: 'k.ea', text: SOURCE }, { architecture: 'x86_64' });
  const plan = planFor(module, FEATURES);
  const forms = plan.exports.flatMap((each) => (each.kind === 'call' ? wrappersOf(each) : []));
  const spell = { param: (name: string) => name, struct: (name: string) => `${name}_` };
  const listed = forms.map((form) => plainSignature(form.name, form, spell));
  expect(functionSection(listed, 74)).toEqual([
    'Functions:',
    '    grow(points: mut Point_[], by: f32 = 2.0) -> (i32, f64[])',
    '    grow_into(points: mut Point_[], by: f32 = 2.0,',
    '        sizes: mut f64[]) -> (i32, f64[])',
  ]);
  expect(rawOnlyNote(plan, 'ffi', 80)).toEqual(['Only in `ffi`, with no checks: `deep`.']);
});

it('has no section for no function, and keeps one with no parameter on a line', () => {
  expect(functionSection([], 80)).toEqual([]);
  expect(listFunctions([{ open: 'answer(', params: [], close: ') -> i32' }], 4)).toEqual([
    'answer() -> i32',
  ]);
});
