import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { python } from '../conformance/python/python';
import { emptyWorkspace } from '../e2e/workspace';
import { EA, ROOT } from '../testing/repository';
import { pathTo, runPython, shell } from './follow';
import { section } from './pages';

const workspace = emptyWorkspace();
afterAll(workspace.dispose);

const MORE = `export func row_sums(m: *f32, rows: i32, cols: i32, sums: *mut f32) {
    for r in 0..rows {
        sums[r] = 0.0
        for c in 0..cols { sums[r] = sums[r] + m[r * cols + c] }
    }
}

export func count_spaces(text: *u8, text_len: i32, spaces: *mut i32) {
    let mut found: i32 = 0
    for i in 0..text_len { if to_i32(text[i]) == 32 { found = found + 1 } }
    spaces[0] = found
}

export func count_codes(packed: *u8, n: i32) -> i32 {
    let mut total: i32 = 0
    for i in 0..n / 4 { if to_i32(packed[i]) == 85 { total = total + 4 } }
    return total
}

export func positive(x: *f32, x_len: i32, y: *mut f32) -> i32 {
    let mut k: i32 = 0
    for i in 0..x_len {
        y[k] = x[i]
        if x[i] > 0.0 { k = k + 1 }
    }
    return k
}
`;

const [bare, commands, printed, calls] = section(
  'docs/annotate.md',
  'From a bare kernel to a call',
  'ea',
  'sh',
  'diff',
  'python',
);
workspace.write({ 'package.json': '{}' });
symlinkSync(join(ROOT, 'node_modules'), join(workspace.root, 'node_modules'));

it('prints what the page shows, and gives its call', async () => {
  workspace.write({ 'k.ea': bare });
  expect((await shell(workspace, commands, pathTo(EA))).slice(0, printed.length)).toBe(printed);
  await runPython(python, workspace.root, calls);
});

it('gives the calls that its table leads one to expect', async () => {
  workspace.write({ 'k.ea': MORE });
  expect(await shell(workspace, commands, pathTo(EA))).not.toContain('warning');
  await runPython(
    python,
    workspace.root,
    `import k, numpy as np
assert k.row_sums(np.float32([[1, 2, 3], [4, 5, 6]])).tolist() == [6, 15]
spaces = k.count_spaces(b"a b  c")
assert isinstance(spaces, int) and spaces == 3
assert k.count_codes(bytes([85] * 8), 32) == 32
assert k.positive([1, -2, 3, -4]).tolist() == [1, 3]`,
  );
});
