import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CPU_LEVELS } from '../../model/cpus';
import { buildKernel } from '../build';
import { run, runChecked } from '../system/run';
import { refusal, workIn } from '../testing';
import { SUPPORT } from './support';

// The exports have names that the code which chooses a build might be tempted to call.
const SOURCE = `export func getenv(x: f32, a: *f32) -> f32 {
    let lanes: f32x8 = load(a, 0)
    return reduce_add(lanes .* lanes) + x
  }
  export func write(x: f32, a: *f32) -> f32 { return getenv(x, a) * 2.0 }`;

const REPORT = `from ctypes import *
k = CDLL('./libk.so')
k.__ea_cpu.restype = k.__ea_cpu_error.restype = c_char_p
k.write.restype = c_float
print((k.__ea_cpu_error() or k.__ea_cpu()).decode(), flush=True)`;
const CALL = `${REPORT}\nprint(k.write(c_float(0.5), (c_float * 8)(*range(8))))`;
/** Twice (0 + 1 + 4 + ... + 49, and a half). */
const RESULT = '281.0';

async function build(cpu, options = {}, source = SOURCE) {
  workIn({ 'k.ea': source });
  return buildKernel('k.ea', '.', { cpu, ...options });
}

const python = (code, cap) => run('python3', ['-c', code], { env: { EA_CPU: cap } });

/** By the kernel's own account, which owes nothing to our table of CPUID bits. */
const FLAGS = /^flags\s*:(.*)$/m.exec(readFileSync('/proc/cpuinfo', 'utf8'))[1].split(' ');
const HOST_LEVEL = ['sse2', 'sse4_2', 'avx2', 'avx512vl'].findLastIndex((flag) =>
  FLAGS.includes(flag),
);

describe('a library of several levels', () => {
  it('runs the best that the CPU has and EA_CPU allows', async () => {
    await build(CPU_LEVELS.toReversed(), { optLevel: 0 });
    for (const [index, cap] of [...CPU_LEVELS, '', undefined].entries()) {
      const level = CPU_LEVELS[Math.min(index, HOST_LEVEL)];
      expect(await python(CALL, cap)).toMatchObject({ stdout: `${level}\n${RESULT}\n`, ok: true });
    }
  });

  it('sends each export to the code of that level', async () => {
    await build('x86-64,x86-64-v3');
    // Follows the export's jump, which comes after an `endbr64`, and looks for a VEX-encoded 256-bit load of its argument.
    const code = `${REPORT}
at = cast(k.getenv, c_void_p).value + 4
target = c_void_p.from_address(at + 6 + c_int32.from_address(at + 2).value).value
print(b'\\xc5\\xfc\\x10' in string_at(target, 16))`;
    expect((await python(code, 'x86-64-v2')).stdout).toBe('x86-64\nFalse\n');
    expect((await python(code, 'x86-64-v3')).stdout).toBe('x86-64-v3\nTrue\n');
  });

  it('says why it cannot run, even to a program that does not ask', async () => {
    await build(['x86-64-v3', 'x86-64-v4']);
    const why =
      'it was compiled for x86-64-v3, and this CPU, capped by EA_CPU=x86-64-v2, lacks avx fma f16c ' +
      'avx2 bmi bmi2 movbe lzcnt; compile it here, or for a lower level with `cpu` or --target\n';
    expect(await python(CALL, 'x86-64-v2')).toMatchObject({
      stdout: why,
      stderr: `cannot use a kernel library: ${why}`,
      code: 127,
    });
  });

  it('exports nothing of its builds, and is the same in any order', async () => {
    const { library } = await build('x86-64, x86-64-v3');
    const bytes = readFileSync(library, 'hex');
    const symbols = await runChecked('list', 'nm', ['-D', '--defined-only', '-j', library]);
    expect(symbols.trim().split('\n').sort()).toEqual([
      '__ea_cpu',
      '__ea_cpu_error',
      '__ea_fingerprint',
      'getenv',
      'write',
    ]);
    await buildKernel('k.ea', '.', { cpu: ['x86-64-v3', 'x86-64', 'x86-64'] });
    expect(readFileSync(library, 'hex')).toBe(bytes);
  });

  it('gives AVX-512 to the top level alone', async () => {
    await build(['x86-64', 'x86-64-v4'], { avx512: true });
    expect((await python(CALL, 'x86-64')).stdout).toBe(`x86-64\n${RESULT}\n`);
  });

  it.each([
    ['x86-64,native', {}, '`native` cannot be one of several CPUs'],
    ['x86-64,x86-64-v3', { avx512: true }, '`x86-64-v4`, which is not in the list'],
  ])('is not made of %s', async (cpu, options, message) => {
    expect(await refusal(build(cpu, options))).toContain(message);
  });
});

describe('a library for one CPU', () => {
  it('runs where it was built, and refuses a lesser CPU', async () => {
    await build('native');
    expect((await python(CALL, undefined)).stdout).toBe(`native\n${RESULT}\n`);
    expect((await python(REPORT, 'x86-64')).stdout).toMatch(
      /^it was compiled for native, .* lacks sse3 /,
    );
  });

  it('asks the CPU itself', async () => {
    // No CPU has both AMD's old XOP and AVX-512.
    await build('bdver2', { avx512: true });
    expect((await python(REPORT, undefined)).stdout).toMatch(/and this CPU lacks .*(xop|avx512f)/);
  });

  it('refuses an EA_CPU that is no level', async () => {
    await build('x86-64');
    expect((await python(REPORT, 'v3')).stdout).toBe(
      'EA_CPU must be x86-64, x86-64-v2, x86-64-v3 or x86-64-v4, but is v3\n',
    );
  });
});

it('has support code that is clean under the C compiler’s warnings', async () => {
  const flags = ['-fsyntax-only', '-std=gnu11', '-Wall', '-Wextra', '-Wconversion', '-Werror'];
  const stacks = ['STACK_DEEPER=deeper', 'STACK_MARGIN=0', 'FAULT=0', 'DESCENT=1'];
  const files = ['cpu.c', 'stack.c', 'half.c'].map((file) => join(SUPPORT, file));
  const result = await run('cc', [...flags, ...stacks.map((each) => `-DEA_${each}`), ...files]);
  expect(result).toMatchObject({ ok: true });
});
