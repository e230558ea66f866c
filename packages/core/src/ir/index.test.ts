import { expect, it } from 'vitest';
import { lower } from '.';
import type { Cpu } from './portable';

const BASELINE: Cpu = { name: 'x86-64', architecture: 'x86_64', features: [] };
const ARM: Cpu = { name: 'generic', architecture: 'aarch64', features: [] };

/** Lowers an export `f` with these instructions, and returns the lines of the result. */
function lowered(body: string, { rest = '', cpu = BASELINE } = {}): string[] {
  const lines = body.split('\n').map((line) => (line.endsWith(':') ? line : `  ${line.trim()}`));
  const text = ['define dllexport void @f(ptr %0, i32 %1) {', 'entry:', ...lines, '}', rest];
  const naming = { label: 'cpu', symbols: new Map([['f', 'shown']]), detours: [] };
  const abi = { format: 'elf', probe: '', signed: new Set() };
  return lower(text.join('\n'), { cpu, naming, abi })
    .split('\n')
    .map((line) => line.trim());
}

it('takes all stack on entry', () => {
  const lines = lowered(
    'br label %loop\nloop:\n%x = alloca { i8, double }, align 8\nbr label %loop',
  );
  expect(lines.slice(1, 6)).toEqual([
    'entry:',
    '%x = alloca { i8, double }, align 8',
    'br label %loop',
    'loop:',
    'br label %loop',
  ]);
});

it('drops each promise of no overflow, but not a variable of that name', () => {
  expect(lowered('%nsw = add nuw nsw i32 %1, 1\n%y = mul nsw i32 %nsw, %nsw').slice(2, 4)).toEqual([
    '%nsw = add i32 %1, 1',
    '%y = mul i32 %nsw, %nsw',
  ]);
});

it("leaves a local's bools as bits", () => {
  const body = `%s = alloca { i8, i1 }, align 8
    %field = getelementptr inbounds { i8, i1 }, ptr %s, i32 0, i32 1
    %b = load i1, ptr %field, align 1`;
  expect(lowered(body)).toContain('%b = load i1, ptr %field, align 1');
});

it('does not take a `stream_store` for aligned', () => {
  const lines = lowered('store <8 x float> zeroinitializer, ptr %0, align 32, !nontemporal !0');
  expect(lines[2]).toMatch(/^call void @"stream.*\(<8 x float> zeroinitializer, ptr %0\)$/);
  expect(lines).toContain('%offset = and i64 %address, 31');
});

it("leaves a string's text alone", () => {
  const rest = '@str = private unnamed_addr constant [13 x i8] c"call @f( nsw\\00", align 1';
  expect(lowered('ret void', { rest })).toContain(rest);
});

it.each([
  ['%x = alloca i32, i32 %1, align 4', ''],
  ['%x = load <8 x i1>, ptr %0, align 1', ''],
  ['%x = load [2 x i1], ptr %0, align 1', ''],
  ['%x = load i1, ptr @flag, align 1', ''],
  ['%x = add i64 1, add nsw (i64 ptrtoint (ptr @f to i64), i64 1)', ''],
  ['%x = tail call i32 @f()', ''],
  ['ret void', '%T = type { i1 }'],
  ['ret void', '@count = global i32 0'],
])('refuses what it does not recognise: %s %s', (body, rest) => {
  expect(() => lowered(body, { rest })).toThrow(`IR that is not recognised: ${rest || body}`);
});

it('keeps an instruction that the CPU has', () => {
  const call = '%x = call i32 @llvm.x86.avx2.pmovmskb(<32 x i8> zeroinitializer)';
  const rest = 'declare i32 @llvm.x86.avx2.pmovmskb(<32 x i8>)';
  expect(lowered(call, { rest, cpu: { ...BASELINE, features: ['avx2'] } })).toContain(call);
  expect(lowered(call, { rest })).not.toContain(call);
});

it.each([
  [BASELINE, 'the lowest level that has it is `x86-64-v3`'],
  [ARM, '#[cfg(x86_64)]'],
])('names an intrinsic that has no portable definition, for $name', (cpu, hint) => {
  const rest = 'declare <8 x i32> @llvm.x86.avx2.permd(<8 x i32>, <8 x i32>)';
  const work = (): unknown => lowered('ret void', { rest, cpu });
  expect(work).toThrow(`CPU \`${cpu.name}\` lacks: \`llvm.x86.avx2.permd\``);
  expect(work).toThrow(hint);
});

const CLAMPED = `%v = alloca float, align 4
  %x = load float, ptr %0, align 4
  %raised = call float @llvm.maxnum.f32(float %x, float -1.000000e+00)
  %both = call float @llvm.minnum.f32(float %raised, float 0x3FF3333340000000)
  store float %both, ptr %v, align 4`;

it.each([
  ['nothing', '', 'fptosi'],
  ['a store of a small number', 'store float 2.000000e+00, ptr %v, align 4', 'fptosi'],
  [
    'a store of a number that is clamped on one side',
    'store float %raised, ptr %v, align 4',
    'call',
  ],
  ['a store of one that scales too far', 'store float 1.000000e+08, ptr %v, align 4', 'call'],
  ['a store of a NaN', 'store float 0x7FF8000000000000, ptr %v, align 4', 'call'],
  ['a store of another type', 'store i32 %1, ptr %v, align 4', 'call'],
  ['another use of its address', 'call void @g(ptr %v)', 'call'],
])('converts a clamped variable, after %s', (_, between, opcode) => {
  const rest = `%y = load float, ptr %v, align 4
    %scaled = fmul float %y, 1.270000e+02
    %whole = fptosi float %scaled to i32`;
  const lines = lowered([CLAMPED, between, rest].filter(Boolean).join('\n'));
  expect(lines.find((line) => line.startsWith('%whole'))?.split(' ')[2]).toBe(opcode);
});
