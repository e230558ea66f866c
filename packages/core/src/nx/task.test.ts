import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { captureConsole, filesIn, SUM } from '../toolchain/testing';
import compile, { batch as compileAll } from './executors/compile/executor';
import emitMetadata from './executors/emit-metadata/executor';
import verify from './executors/verify/executor';
import { nodeProbeInput } from './inference/inputs';
import { contextFor } from './testing';

it('fails only the faulty project of a batch, and writes none of its libraries', async () => {
  const bad = SUM.replace('-> f32', '-> i32');
  const context = await contextFor({ 'a/good.ea': SUM, 'a/wrong.ea': bad, 'b/k.ea': SUM });
  const task = (id) => [id, { id, projectRoot: id, target: { project: id, target: 'compile' } }];
  const graph = { roots: ['a', 'b'], tasks: Object.fromEntries(['a', 'b'].map(task)) };
  const results = {};
  for await (const { task, result } of await compileAll(graph, { a: {}, b: {} }, {}, context)) {
    results[task] = result;
  }
  expect(results).toMatchObject({
    a: { success: false, terminalOutput: expect.stringMatching(/^a\/wrong\.ea:4:\d+: error/) },
    b: { success: true, terminalOutput: 'Built libk.so in b/dist/lib\n' },
  });
  expect(filesIn('a')).toEqual(['good.ea', 'wrong.ea']);
});

it('refuses a native build whose key would lack the CPU', async () => {
  const project = JSON.stringify({ targets: { compile: { options: { cpu: 'x86-64' } } } });
  const context = await contextFor({ 'a/k.ea': SUM, 'a/project.json': project });
  const printed = captureConsole();
  expect(await compile({ cpu: 'native' }, context)).toEqual({ success: false });
  expect(printed[0]).toMatch(/^error: a `native` build would be cached without this machine's CPU/);
});

it('takes the CPU in a key from the probe in Node too', async () => {
  const context = await contextFor({ 'a/k.ea': SUM });
  context.projectsConfigurations.projects.a.targets.compile.inputs = [
    nodeProbeInput(context.root, ['cpu']),
  ];
  captureConsole();
  expect(await compile({ cpu: 'native' }, context)).toEqual({ success: true });
});

it('names both files that would give one module', async () => {
  const context = await contextFor({ 'a/k.ea': SUM, 'a/sub/k.ea': SUM });
  const printed = captureConsole();
  expect(await compile({}, context)).toEqual({ success: false });
  expect(printed[0]).toContain('`a/k.ea` and `a/sub/k.ea` both give the module `k`');
});

it('copies a prebuilt library under the usual name, and says so in the metadata', async () => {
  const metadata = JSON.stringify({ library: 'build/m.so', exports: [{ name: 'f', args: [] }] });
  const context = await contextFor({ 'a/m.ea.json': metadata, 'a/m.so': 'bytes' });
  captureConsole();
  await compile({}, context);
  await emitMetadata({}, context);
  expect(readFileSync('a/dist/lib/libm.so', 'utf8')).toBe('bytes');
  expect(JSON.parse(readFileSync('a/dist/lib/m.ea.json', 'utf8')).library).toBe('libm.so');
});

it('warns when it emits metadata, or fails if strict', async () => {
  const context = await contextFor(
    { 'a/k.ea': '// @size p: 1\nexport func f(p: *f32) -> f32 { return p[1] }' },
    'emit-metadata',
  );
  const printed = captureConsole();
  expect(await emitMetadata({ strict: true }, context)).toEqual({ success: false });
  expect(await emitMetadata({}, context)).toEqual({ success: true });
  expect(printed.map((line) => line.slice(0, 20))).toEqual([
    'a/k.ea:2:15: error: ',
    'a/k.ea:2:15: warning',
    'Wrote k.ea.json in a',
  ]);
});

it('verifies every module of a project, and fails for an overrun in one', async () => {
  const short = '// @size p: 1\nexport func f(p: *f32) -> f32 { return p[1] }';
  const context = await contextFor({ 'a/bad.ea': short, 'a/good.ea': SUM });
  const printed = captureConsole();
  await compile({}, context);
  await emitMetadata({}, context);
  expect(await verify({}, context)).toEqual({ success: false });
  expect(printed.join('\n')).toContain('good: 1 passed, 0 failed, 0 not checked');
  expect(printed.at(-1)).toContain('`f` reads past `p`');
});
