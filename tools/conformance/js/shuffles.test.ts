// The pinned compiler uses none of these, so their IR is written here. The reference is Intel's manual.
import { runChecked } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { lower } from '../../../packages/core/src/ir';
import { WASM_FLAGS } from '../../../packages/core/src/model/platform';
import { findZig } from '../../../packages/core/src/toolchain/linker/zig';
import { fill, scratchFolder } from '../../testing/files';

const TYPES = { i8: Int8Array, i16: Int16Array, i32: Int32Array, float: Float32Array };
const clamp = (low, high) => (a, b) => [...a, ...b].map((x) => Math.min(Math.max(x, low), high));
const lookUp = (a, b) => [...b].map((at) => (at < 0 ? 0 : a[at & 15]));
const pairs = (a, b) => [...a, ...b].flatMap((x, at, all) => (at % 2 ? x + all[at - 1] : []));
const even = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
const round = (a) => [...a].map((x) => (Math.abs(x) < 2 ** 31 ? even(x) : -(2 ** 31)));
const permute = (a, b) => [...b].map((at) => a[at & 7]);

/** The names for 128 and 256 bits, the types of the result and the operands, and what a half gives. */
const FAMILIES = [
  ['sse2.packsswb.128', 'avx2.packsswb', 'i8 i16 i16', clamp(-128, 127)],
  ['sse2.packuswb.128', 'avx2.packuswb', 'i8 i16 i16', clamp(0, 255)],
  ['sse2.packssdw.128', 'avx2.packssdw', 'i16 i32 i32', clamp(-32768, 32767)],
  ['sse41.packusdw', 'avx2.packusdw', 'i16 i32 i32', clamp(0, 65535)],
  ['ssse3.pshuf.b.128', 'avx2.pshuf.b', 'i8 i8 i8', lookUp],
  ['ssse3.phadd.w.128', 'avx2.phadd.w', 'i16 i16 i16', pairs],
  ['sse2.cvtps2dq', 'avx.cvt.ps2dq.256', 'i32 float', round],
];
const byHalves =
  (each) =>
  (...operands) =>
    [0, 1].flatMap((half) =>
      each(...operands.map((x) => x.subarray((half * x.length) / 2, ((half + 1) * x.length) / 2))),
    );
const CASES = [
  ...FAMILIES.flatMap(([narrow, wide, types, each]) => [
    [narrow, 16, types.split(' '), each],
    [wide, 32, types.split(' '), byHalves(each)],
  ]),
  ['avx2.permd', 32, ['i32', 'i32', 'i32'], permute],
  ['avx2.permps', 32, ['float', 'float', 'i32'], permute],
];

function printCaller([name, bytes, types], index) {
  const [result, ...operands] = types.map((x) => `<${bytes / TYPES[x].BYTES_PER_ELEMENT} x ${x}>`);
  return `declare ${result} @llvm.x86.${name}(${operands})
define void @f${index}(ptr %y, ptr %p0, ptr %p1) {
entry:
${operands.map((type, at) => `  %v${at} = load ${type}, ptr %p${at}, align 1`).join('\n')}
  %r = call ${result} @llvm.x86.${name}(${operands.map((type, at) => `${type} %v${at}`)})
  store ${result} %r, ptr %y, align 1
  call void @llvm.x86.sse.sfence()
  ret void
}`;
}

const cwd = scratchFolder();
let kernels;
beforeAll(async () => {
  const ir = lower(['declare void @llvm.x86.sse.sfence()', ...CASES.map(printCaller)].join('\n'), {
    cpu: { name: 'simd128', architecture: 'wasm32', features: [] },
    naming: { label: 'x', symbols: new Map(CASES.map((_, at) => [`f${at}`, ''])), detours: [] },
    abi: { format: 'wasm', probe: '', signed: new Set() },
  });
  fill(cwd, { 'k.ll': ir });
  const zig = await findZig();
  const flags = ['-target', 'wasm32', ...WASM_FLAGS, '-O3', '-w', '-c'];
  await runChecked('compile', zig, ['clang', ...flags, 'k.ll', '-o', 'k.o'], { cwd });
  await runChecked('link', zig, ['wasm-ld', '--no-entry', 'k.o', '-o', 'k.wasm'], { cwd });
  kernels = (await WebAssembly.instantiate(readFileSync(join(cwd, 'k.wasm')))).instance.exports;
});

it.each(CASES)('defines %s', (name, bytes, types, reference) => {
  const [result, ...operands] = types.map(
    (x, at) =>
      new TYPES[x](kernels.memory.buffer, 64 * (at + 1), bytes / TYPES[x].BYTES_PER_ELEMENT),
  );
  let seed = 1;
  const next = () => (seed = (seed * 48271) % 2147483647);
  for (let round = 0; round < 200; round++) {
    for (const each of operands)
      each.set(each.map(() => ((4 * (next() - 2 ** 30)) >> (next() % 32)) * 1.5));
    kernels[`f${CASES.findIndex(([each]) => each === name)}`](64, 128, 192);
    expect(result).toEqual(result.constructor.from(reference(...operands)));
  }
});
