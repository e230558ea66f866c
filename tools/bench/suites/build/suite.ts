import { runChecked, writeFiles } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installPackages } from '../../installed';
import type { Context, Findings, Measurement } from '../../suite';

const ROUNDS = 40;
const [SUBJECT, PEER] = ['ea build k.ea --python', 'node -e 0'];

/** Reading certificates would double the start of Node, and so halve the ratio. */
const ENV = { NODE_EXTRA_CA_CERTS: undefined };

/** By task, the source with a number in its body. */
const KERNELS = {
  'a proven kernel': (number: number): string => `
export kernel add(a: *f32, b: *f32, out sum: *mut f32 [cap: n]) over i in n step 4
    tail scalar { sum[i] = a[i] + b[i] * ${number}.0 }
{
    let x: f32x4 = load(a, i)
    let y: f32x4 = load(b, i)
    let by: f32x4 = splat(${number}.0)
    store(sum, i, x .+ y .* by)
}
`,
  'a kernel with guards': (number: number): string => `
export func count(keys: *i32, n: i32, counts: *mut i32) {
    for i in 0..n { counts[keys[i]] = counts[keys[i]] + ${number} }
}
`,
};

/** From an edit to a Python binding with no Nx, against the start of Node. */
export async function measure({ scratch }: Context): Promise<Findings> {
  await installPackages(scratch);
  const timed = async (args: readonly string[]): Promise<number> => {
    const start = process.hrtime.bigint();
    await runChecked('run', process.execPath, args, { cwd: scratch, env: ENV });
    return Number(process.hrtime.bigint() - start);
  };
  const build = [join(scratch, 'node_modules/.bin/ea'), 'build', 'k.ea', '--python'];

  const measurements: Measurement[] = [];
  for (const [task, source] of Object.entries(KERNELS)) {
    let earlier: Buffer | undefined;
    for (let round = 1; round <= ROUNDS; round++) {
      writeFiles(scratch, [{ path: 'k.ea', content: source(round) }]);
      measurements.push(
        { task, subject: SUBJECT, nanoseconds: await timed(build) },
        { task, subject: PEER, nanoseconds: await timed(['-e', '0']) },
      );
      const library = readFileSync(join(scratch, 'libk.so'));
      if (earlier?.equals(library)) throw new Error('the edit did not reach the library');
      earlier = library;
    }
  }
  return {
    versions: [`Node ${process.versions.node}`],
    measurements,
    targets: Object.keys(KERNELS).map((task) => ({
      task,
      subject: SUBJECT,
      peer: PEER,
      atMost: { times: 6 },
    })),
  };
}
