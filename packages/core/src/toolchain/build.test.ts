import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { buildKernel } from './build';
import { runChecked } from './system/run';
import { fakeProgram, filesIn, refusal, SUM, workIn } from './testing';

function python(code) {
  return runChecked('call', 'python3', ['-c', `from ctypes import *\n${code}`]);
}

function refused(source, options = {}) {
  workIn({ 'src/k.ea': source });
  return refusal(buildKernel('src/k.ea', 'out', options));
}

describe('the library', () => {
  it('holds its fingerprint and its SONAME, and calls its own exports', async () => {
    workIn({
      'my-k.ea': `export func error(x: i32) -> i32 { return x + 1 }
        export func outer(x: i32) -> i32 { return error(x) * 2 }`,
    });
    const { module } = await buildKernel('my-k.ea', 'out', { optLevel: 0 });
    expect(filesIn('.')).toEqual(['my-k.ea', 'out/libmy_k.so', 'out/my_k.ea.json']);
    // The second load finds the first only by its SONAME.
    const printed = await python(`CDLL('out/libmy_k.so'); k = CDLL('libmy_k.so')
print(k.outer(20), (c_char * 65).in_dll(k, '__ea_fingerprint').value.decode())`);
    expect(printed).toBe(`42 ${module.fingerprint}\n`);
  });

  it('is the same from any folder, encoding, line ending and trailing comma', async () => {
    const saved = `\uFEFF${SUM.replace('n: i32', 'n: i32,').replaceAll('\n', '\r\n')}`;
    workIn({ 'k.ea': SUM, 'elsewhere/k.ea': Buffer.from(saved, 'utf16le') });
    const first = await buildKernel('k.ea', 'a');
    const second = await buildKernel('elsewhere/k.ea', 'b');
    for (const file of ['library', 'metadata']) {
      expect(readFileSync(second[file]).equals(readFileSync(first[file]))).toBe(true);
    }
  });

  it('stays whole when a later build fails', async () => {
    workIn({ 'k.ea': SUM });
    const { library, metadata } = await buildKernel('k.ea', '.');
    const read = () => [library, metadata].map((path) => readFileSync(path, 'hex'));
    const before = read();
    writeFileSync('k.ea', SUM.replace('-> f32', '-> i32'));
    await refusal(buildKernel('k.ea', '.'));
    expect(read()).toEqual(before);
  });
});

describe("the compiler's errors", () => {
  it("point at the user's file", async () => {
    expect(await refused('export func f(x: i32,) {\n    // é\n    let y: f32 = x\n}\n')).toBe(
      [
        "src/k.ea:3:18: error: cannot initialize 'y' of type f32 with i32. Use to_f32() to convert",
        '  3 |     let y: f32 = x',
        '    |                  ^',
      ].join('\n'),
    );
  });

  it('count their columns in characters', async () => {
    const source = 'export func f() {\nprintln("жжж") let x: f32 = zz\n}\n';
    expect(await refused(source)).toMatch(/^src\/k\.ea:2:29: error: undefined variable/);
  });

  it('point at the function when they have no position', async () => {
    const message = await refused(
      '\nexport func f(n: i32) -> i32 { if n > 0 { let t: i32 = 1 } return t }\n',
    );
    expect(message).toMatch(/^src\/k\.ea:2:13: error: internal error: .* function 'f'/);
    expect(message).toContain('hint: LLVM said: Instruction does not dominate');
  });

  it('include an unknown CPU', async () => {
    expect(await refused(SUM, { cpu: 'foo' })).toMatch(/^error: unknown CPU `foo`\n/);
  });
});

describe('a compiler that misbehaves', () => {
  function refusedWith(body, options = {}) {
    workIn({ 'k.ea': SUM });
    return refusal(buildKernel('k.ea', 'out', { compiler: fakeProgram('ea', body), ...options }));
  }

  it('is reported when it crashes', async () => {
    expect(
      await refusedWith("console.error('oops'); process.kill(process.pid, 'SIGKILL')"),
    ).toMatch(/^k\.ea: error: the Eä compiler crashed: it was ended by SIGKILL\n {4}oops\n/);
  });

  it('is stopped when it hangs', async () => {
    expect(
      await refusedWith("if (args[0] !== '--version') setInterval(() => {}, 1000)", {
        timeLimit: 0.5,
      }),
    ).toMatch(/^k\.ea: error: .*ea` did not finish in 0\.5 s, and was stopped\n.*`timeLimit`/);
  });

  it('is refused when it reads a declaration differently', async () => {
    const exports = [{ name: 'sum', args: [{ name: 'data', type: '*f64' }], return_type: 'f32' }];
    const json = JSON.stringify({ library: 'kernel.so', exports });
    expect(await refusedWith(`fs.writeFileSync(args[0] + '.json', '${json}')`)).toContain(
      "k.ea:1:13: error: the source has `sum(data: *f32, n: i32) -> f32`, but the compiler's " +
        'metadata has `sum(data: *f64) -> f32`',
    );
  });
});
