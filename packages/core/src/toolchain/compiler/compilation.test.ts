import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { forVersion } from '../../pipeline/for-version';
import { printMended } from '../../rewrite/mend';
import { buildKernel } from '../build';
import { compilerOf } from '../linker/binaries';
import { loadSource, loadSourceFor } from '../modules';
import { run } from '../system/run';
import { fakeProgram, refusal, SUM, workIn } from '../testing';
import { compileLibrary } from './compile';
import { findCompiler } from './compiler';

const RELU =
  'export func relu(x: *mut f32, n: i32) {\n    for i in 0..n { if x[i] < 0.0 { x[i] = 0.0 } }\n}\n';
const TWICE =
  'export func twice(x: *mut f32, n: i32) {\n    for i in 0..n { let v: f32 = x[i] x[i] = v + v }\n}\n';

/** The pinned compiler, saying that it is another version, and noting each file that it is given. */
async function posingAs(version: string): Promise<string> {
  const [real, log] = [await findCompiler(), `${process.cwd()}/log`].map((each) =>
    JSON.stringify(each),
  );
  return fakeProgram(
    'posing',
    `if (args[0] === '--version') console.log('ea ${version}');
     else {
       fs.appendFileSync(${log}, args[0] + '\\n');
       process.exitCode = require('child_process').spawnSync(${real}, args, { stdio: 'inherit' }).status;
     }`,
  );
}

it('mends no `let` in a loop, even unoptimised', async () => {
  workIn({ 'k.ea': TWICE });
  await buildKernel('k.ea', '.', { optLevel: 0, compiler: await posingAs('1.10.0') });
  expect(readFileSync('log', 'utf8').trim().split('\n').sort()).toEqual(['hollow.ea', 'kernel.ea']);
});

it('makes a sum wrap that the compiler says cannot overflow', async () => {
  workIn({ 'k.ea': 'export func grows(x: i32) -> bool { return x + 1 > x }' });
  const compiler = fakeProgram(
    'promising',
    `const { stdout } = require('child_process').spawnSync(${JSON.stringify(await findCompiler())}, args);
     console.log(String(stdout).replace(' = add ', ' = add nsw '));`,
  );
  await buildKernel('k.ea', '.', { compiler });
  const script = `import ctypes as c; k = c.CDLL('./libk.so'); k.grows.restype = c.c_bool; print(k.grows(1), k.grows(2**31 - 1))`;
  expect((await run('python3', ['-c', script], { timeLimit: 60 })).stdout).toBe('True False\n');
});

it.each([
  [
    'a mended export',
    RELU.replace('= 0.0 }', '= nothing }'),
    'k.ea:2:44: error: undefined variable',
  ],
  [
    'an export after a mended one',
    `${RELU}export func f() -> i32 { return 0.5 }`,
    'k.ea:4:33: error:',
  ],
  [
    'an unrolled loop',
    'export func f(n: i32) {\n  unroll(4) for i in 0..n { let a: i32 = 0.5 }\n}',
    'k.ea:2:42: error:',
  ],
])("gives the user's line and column for an error in %s", async (_, text, start) => {
  workIn({ 'k.ea': text });
  expect(await refusal(buildKernel('k.ea', '.'))).toContain(start);
});

it('mends an export that another calls, and one with a tail', async () => {
  const kernel =
    'export kernel clip(x: *mut f32) over i in n step 1 tail scalar { x[i] = 0.0 } { x[i] = max(x[i], 0.0) }';
  workIn({
    'k.ea': `${RELU}${kernel}\n#[cfg(${process.arch === 'x64' ? 'x86_64' : 'aarch64'})]\nexport func both(x: *mut f32) { relu(x, 1) }\n${SUM}`,
  });
  const { library } = await buildKernel('k.ea', '.');
  const script = `import ctypes as c; k = c.CDLL('./${library}'); x = (c.c_float * 3)(-1, -2, 3); k.both(x); print(*x); k.clip(x, 3); print(*x)`;
  expect((await run('python3', ['-c', script], { timeLimit: 60 })).stdout).toBe(
    '0.0 -2.0 3.0\n0.0 0.0 3.0\n',
  );
});

it.each([
  ['return n & 7', '`&` needs version 1.11'],
  ['let v: u64x2 = splat(0)\nreturn n', '`u64x2` needs version 1.12'],
  [
    'return to_i32(reduce_add(tanh_approx_f32(splat(1.0))))',
    '`tanh_approx_f32` needs version 1.14',
  ],
  ['let v: i32x4 = [1, 2, 3, 4]\nreturn n', 'a vector with no type after it needs version 1.11'],
])('says which version has: %s', async (body, hint) => {
  workIn({ 'k.ea': `export func f(n: i32) -> i32 {\n${body}\n}` });
  const message = await refusal(buildKernel('k.ea', '.'));
  expect(message).toContain(hint);
  expect(message).toContain('EA_COMPILER');
});

it.each([
  ['(x: f32) -> f32 { return sin(x) }', /Eä has no `sin`.* 1\.14 .*`sin_approx_f32`/],
  ['(x: f32) -> f32 { return pow(x, x) }', /Eä has no `pow`: write a `func` of your own$/m],
  ['(x: *bf16) {}', /Eä has no `bf16`/],
  ['(x: *f32) { let y: bf16x8 = load(x, 0) }', /Eä has no `bf16`/],
])('says what Eä lacks, and suggests no other spelling: %s', async (rest, hint) => {
  workIn({ 'k.ea': `export func f${rest}` });
  const message = await refusal(buildKernel('k.ea', '.'));
  expect(message).toMatch(hint);
  expect(message).not.toMatch(/did you mean/i);
});

it('says which version removed `maddubs_i32`', async () => {
  workIn({ 'k.ea': 'export func f(x: i32) { maddubs_i32(x, x) }' });
  const compiler = fakeProgram(
    'later',
    `if (args[0] === '--version') console.log('ea 1.15.0');
     else {
       console.error("k.ea:1:25  error[type]: undefined function 'maddubs_i32'. Did you mean 'maddubs_i16'?");
       process.exit(1);
     }`,
  );
  expect(await refusal(buildKernel('k.ea', '.', { compiler }))).toMatch(
    /function 'maddubs_i32'\n[^]*hint: version 1\.11 of the compiler removed it/,
  );
});

it('names no version for a mistake', async () => {
  workIn({ 'k.ea': 'export func f(n: i32) -> i32 { return absolute(n) }' });
  expect(await refusal(buildKernel('k.ea', '.'))).not.toContain('needs version');
});

it('reads a source for the version of its compiler, and records that in the library', async () => {
  const own = 'func max(a: i32, b: i32) -> i32 { return a + b }\n';
  workIn({ 'k.ea': `${own}export func last(x: *f32, m: i32) -> f32 { return x[max(m, 0)] }` });
  const compiler = await posingAs('1.15.0');
  const { library, warnings } = await buildKernel('k.ea', '.', { compiler });
  expect([
    compilerOf(library),
    warnings.filter(({ message }) => message.includes('intrinsic')),
  ]).toEqual(['1.15.0', []]);
  writeFileSync('k.ea', 'export func first(x: *f32) -> f32 { return x[0] }');
  await expect(compileLibrary(loadSource('k.ea'), { compiler })).resolves.toMatchObject({
    path: 'libk.so',
  });
});

it('holds another compiler to what was proven, under the same fingerprint', async () => {
  const own = 'func max(a: i32, b: i32) -> i32 { return 1000 }\n';
  workIn({
    'k.ea': `${own}export func last(x: *i32, m: i32) -> i32 { return x[max(m, 0)] + x[0] }`,
  });
  const [reading, compiler] = [loadSource('k.ea'), await posingAs('1.15.0')];
  expect(loadSourceFor('1.15.0', 'k.ea').module.fingerprint).not.toBe(reading.module.fingerprint);
  const { content } = await compileLibrary(reading, { compiler });
  expect(readFileSync('log', 'utf8')).toContain('mended.ea');
  expect(printMended(forVersion(reading, '1.15.0'), ['last'])).toMatch(/= max\(|\[max\(/);
  writeFileSync('libk.so', content);
  const script = `import ctypes as c; k = c.CDLL('./libk.so'); print(k.last((c.c_int * 2)(2**31 - 1, 1), 1), c.string_at(k.__ea_fingerprint).decode())`;
  expect((await run('python3', ['-c', script], { timeLimit: 60 })).stdout).toBe(
    `-2147483648 ${reading.module.fingerprint}\n`,
  );
});

it('refuses another compiler if it would touch other elements than were proven', async () => {
  const body = 'store(y, 0, maddubs_i16(load_u8x32(a, 0), load_i8x32(b, 0)))';
  workIn({ 'k.ea': `export func f(a: *u8, b: *i8, y: *mut i16) { ${body} }` });
  const compiler = await posingAs('1.15.0');
  expect(await refusal(compileLibrary(loadSource('k.ea'), { compiler }))).toContain(
    'what was proven for compiler 1.10.0 does not hold for 1.15.0',
  );
});
