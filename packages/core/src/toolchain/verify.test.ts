import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { main } from '../cli/main';
import { withoutGuard } from '../model/module';
import { prove } from '../pipeline/testing/judge';
import { compileLibrary } from './compiler/compile';
import { inScratch, writeFiles } from './system/files';
import { hostArchitecture } from './system/host';
import { captureConsole, refusal, SUM, workIn } from './testing';
import { verifyLibrary } from './verify';

const SOURCE = `struct Pair { tag: u8, weight: f64 }

// @size data: n
export func sum(data: *f32, n: i32) -> f32 {
    let mut total: f32 = 0.0
    for i in 0..n { total = total + data[i] }
    if n >= 3 { total = total + data[n] }
    return total
}
export func shift(data: *f32, n: i32, out moved: *mut f32 [cap: n]) {
    for i in 0..n { moved[i] = data[i - 1] }
}
export func halved(data: *i32, n: i32, out kept: *mut i32 [cap: n / 2]) {
    let mut k: i32 = 0
    for i in 0..n {
        if data[i] < 0 {
            kept[k] = data[i]
            k = k + 1
        }
    }
}
// @size cells: rows * cols
export func far(cells: *Pair, rows: i32, cols: i32, deep: bool) -> f64 {
    if deep && rows > 1 && cols > 0 { return cells[rows * 100000].weight }
    return 0.0
}
// @require n % 48 == 0
// @require n > 2000
export func blocks(data: *mut f32, n: i32) {
    for i in 0..n step 48 { data[i + 47] = 1.0 }
}
export func look_up(table: *i32, keys: *i32, n: i32) -> i32 {
    if n == 0 { return 0 }
    return table[keys[0]]
}
// @size table: 1
export func small_table(table: *i32, keys: *i32, n: i32) -> i32 {
    if n == 0 { return 0 }
    return table[keys[0]]
}
export func ratios(a: *i32, b: *mut i32, n: i32) {
    for i in 0..n { b[i] = b[i] / a[i] }
}
export func mean(a: *i32, n: i32) -> i32 {
    let mut total: i32 = 7
    for i in 0..n { total = total + a[i] }
    return total / n
}
export func endless(a: *mut f32, n: i32) {
    while n > 1 { a[0] = a[0] + 1.0 }
}
export func chatty(n: i32) { println(n) }
export func rows(table: **f32) {}
export func deep(n: i32) -> i32 { return deep(n + 1) + 1 }
`;

async function verified(source, timeLimit, adapt = (exported) => exported) {
  let report = '';
  const proven = prove(source);
  const reading = {
    ...proven,
    module: { ...proven.module, exports: proven.module.exports.map(adapt) },
  };
  // Unoptimised, so that no access or loop is dropped for having no effect.
  const library = await compileLibrary(reading, { optLevel: 0 });
  const errors = await inScratch((folder) => {
    writeFiles(folder, [library]);
    const print = (text) => (report = text);
    return refusal(verifyLibrary(reading, `${folder}/libk.so`, print, { timeLimit }));
  });
  return { report, errors };
}

it.each([
  ['a twin', undefined],
  ['none', withoutGuard],
])('loops over no number from the limits of a proof, in an export with %s', async (_, adapt) => {
  const reading =
    prove(`export func grouped(src: *f32, steps: i32, groups: i32, stride: i32) -> f32 {
    let mut s: f32 = 0.0
    for g in 0..groups {
        for t in 0..steps { s = s + src[(g * stride + t) * 32 + 31] }
    }
    return s
}`);
  const exports = reading.module.exports.map((each) => adapt?.(each) ?? each);
  const adapted = { ...reading, module: { ...reading.module, exports } };
  const library = await compileLibrary(adapted, { optLevel: 0 });
  const results = await inScratch((folder) => {
    writeFiles(folder, [library]);
    return verifyLibrary(adapted, `${folder}/libk.so`, () => undefined);
  });
  expect(results.map(({ outcome }) => outcome.kind)).toEqual(['passed']);
});

describe('on kernels that have twins', () => {
  let [report, errors] = ['', ''];
  beforeAll(async () => {
    ({ report, errors } = await verified(SOURCE.replace('while n > 1', 'if n > 1'), 20));
  });

  it('fails only for a size that is too small, and for endless recursion', () => {
    expect(errors.split('\n').filter((line) => line.includes('error:'))).toEqual([
      'k.ea:4:17: error: `sum` reads past `data` when n = 3',
      'k.ea:54:13: error: `deep` recurses until a guard stops it when n = 0',
    ]);
  });

  it('shows what is proven and what is guarded, and why', () => {
    expect(report).toMatch(/^shift +data +\? +guarded +passed .*\n +moved +n +declared, proven$/m);
    expect(report).toMatch(/^ +kept +n \/ 2 +declared, proven, else guarded$/m);
    expect(report).toContain('`data` in `shift` is guarded: on line 11, the index may be negative');
    expect(report).toContain('`kept` in `halved` is guarded where it is shorter than n: how much');
    expect(report).toContain('`far` is guarded unless rows <= 21474');
    expect(report).toContain('`mean` is guarded: on line 47, a divisor may be 0, or -1');
  });

  it('tries contents that are out of range', () => {
    expect(report).toMatch(/^small_table .* passed \(\d+ calls, [1-9]\d* stopped by a guard\)$/m);
    expect(report).toMatch(/^mean .* passed \(\d+ calls, 1 stopped by a guard\)$/m);
  });
});

describe('on a library of the first release, which has none', () => {
  let [report, errors] = ['', ''];
  beforeAll(async () => {
    ({ report, errors } = await verified(SOURCE, 0.1, withoutGuard));
  });

  it('names the smallest call that fails, and no export that is sound', () => {
    expect(errors.split('\n').filter((line) => line.includes('error:'))).toEqual([
      'k.ea:4:17: error: `sum` reads past `data` when n = 3',
      'k.ea:10:19: error: `shift` reads before the start of `data` when n = 1',
      'k.ea:13:44: error: `halved` writes past `kept` when n = 1',
      'k.ea:23:17: error: `far` reads past `cells` when rows = 2, cols = 1, deep = true',
      ...(hostArchitecture() === 'x86_64'
        ? ['k.ea:44:13: error: `mean` divides by zero when n = 0']
        : []),
      'k.ea:49:13: error: `endless` does not finish in 0.1 s when n = 2',
      'k.ea:54:13: error: `deep` runs out of stack when n = 0',
    ]);
  });

  it('shows each size with its origin', () => {
    expect(report).toMatch(/^sum +data +n +declared +FAILED$/m);
    expect(report).toMatch(/^shift +data +n +assumed +FAILED\n +moved +n +declared$/m);
    expect(report).toContain(
      '`data` in `shift` has no proof: on line 11, the index may be negative',
    );
  });

  it('finds calls that meet awkward requirements', () => {
    expect(report).toMatch(/^blocks +data .* proven +passed/m);
  });

  it('does not blame a kernel for contents that it was not meant for', () => {
    expect(report).toMatch(/^small_table .* passed/m);
    expect(report).toMatch(/^ratios .* passed/m);
  });

  it('lists what it could not check, and does not count it as passed', () => {
    expect(report).toMatch(/^look_up +table +\? +unknown +not checked: no size for `table`$/m);
    expect(report).toMatch(/^rows +not checked: it has only a raw function$/m);
    expect(report).toMatch(/^k: \d passed, \d failed, 2 not checked$/m);
  });
});

describe('ea verify', () => {
  const UNKNOWN = '// @unchecked\nexport func f(p: *f32, k: *i32) -> f32 { return p[k[0]] }';

  it('passes a sound source, and fails an unchecked export only if strict', async () => {
    workIn({ 'k.ea': SUM, 'u.ea': UNKNOWN });
    const printed = captureConsole();
    expect(await main(['verify', 'k.ea', 'u.ea'])).toBe(0);
    expect(printed.map((text) => text.split('\n')[0])).toEqual([
      'k: 1 passed, 0 failed, 0 not checked',
      'u: 0 passed, 0 failed, 1 not checked',
    ]);
    expect(await main(['verify', 'u.ea', '--strict'])).toBe(1);
    expect(printed.at(-1)).toContain('`f` was not checked: no size for `p`');
    expect(await main(['verify', 'k.ea', '--time-limit', '0'])).toBe(2);
  });

  it('refuses a library that this CPU cannot run, rather than blame its kernels', async () => {
    workIn({ 'k.ea': SUM });
    const printed = captureConsole();
    vi.stubEnv('EA_CPU', 'x86-64');
    expect(await main(['verify', 'k.ea', '--target=x86-64-v2'])).toBe(1);
    expect(printed).toEqual([expect.stringContaining('it was compiled for x86-64-v2')]);
  });

  it('judges metadata by the library beside it', async () => {
    workIn({
      'k.ea': `export func put(p: *mut i32) { p[0] = 1 }
        export func some(n: i32, out y: *mut i32 [cap: n]) { for i in 1..n { y[i] = i } }`,
    });
    const printed = captureConsole();
    expect(await main(['k.ea', '--lib'])).toBe(0);
    const metadata = JSON.parse(readFileSync('k.ea.json', 'utf8'));
    const verify = async (changes) => {
      writeFileSync('k.ea.json', JSON.stringify({ ...metadata, ...changes }));
      expect(await main(['verify', 'k.ea.json'])).toBe(1);
      return printed.at(-1);
    };

    metadata.exports[0].args[0].type = '*i32';
    metadata.exports[1].args[1].size.filled = true;
    const lies = await verify({});
    expect(lies).toContain('`put` writes to `p`, which is not `*mut`');
    expect(lies).toContain('`some` leaves old memory in `y` when n = 1');
    expect(await verify({ fingerprint: '0'.repeat(64) })).toContain('the library is stale');
    expect(await verify({ library: 'libnone.so' })).toContain('the library does not load');
  });
});
