import { LENGTHS, type Findings } from './suite';

/**
 * The findings of a compiled language. `run` starts its program on arrays of a length, and gives
 * its lines of `call<tab>subject<tab>nanoseconds`.
 */
export async function measureProgram(run: (length: string) => Promise<string>): Promise<Findings> {
  const lines: { label: string; line: string }[] = [];
  for (const [length, label] of LENGTHS) {
    const printed = await run(String(length));
    lines.push(
      ...printed
        .trim()
        .split('\n')
        .map((line) => ({ label, line })),
    );
  }
  const against = { subject: 'wrapper', peer: 'bare pointer' };
  return {
    measurements: lines.map(({ label, line }) => {
      const [call = '', subject = '', time] = line.split('\t');
      return { task: `${call}, ${label} elements`, subject, nanoseconds: Number(time) };
    }),
    targets: [
      { task: 'dot, 16 elements', ...against, atMost: { over: 3 } },
      { task: 'scale_into, 1M elements', ...against, atMost: { times: 1.02 } },
    ],
  };
}
