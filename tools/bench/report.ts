import type { Findings, Measurement, Target } from './suite';

type Row = readonly string[];

/** The least time of each subject at each task, in the order first seen. */
function bestOf(measurements: readonly Measurement[]): Measurement[] {
  const best = new Map<string, Measurement>();
  for (const each of measurements) {
    const key = JSON.stringify([each.task, each.subject]);
    if (each.nanoseconds < (best.get(key)?.nanoseconds ?? Infinity)) best.set(key, each);
  }
  return [...best.values()];
}

/** The findings of the suites, by name, as two Markdown tables: the times and the targets. */
export function report(suites: ReadonlyMap<string, Findings>): string {
  const times: Row[] = [];
  const verdicts: Row[] = [];
  for (const [name, { measurements, memory = [], targets }] of suites) {
    const best = byTask(bestOf(measurements));
    for (const [index, { task, subject, nanoseconds }] of best.entries()) {
      const repeats = best[index - 1]?.task === task;
      times.push([index === 0 ? name : '', repeats ? '' : task, subject, duration(nanoseconds)]);
    }
    for (const { task, subject, bytes } of memory)
      times.push(['', task, subject, `${Math.round(bytes / 2 ** 20)} MiB`]);
    const amounts = [
      ...best.map((each) => ({ ...each, amount: each.nanoseconds })),
      ...memory.map((each) => ({ ...each, amount: each.bytes })),
    ];
    verdicts.push(...targets.map((target) => [name, ...verdict(target, amounts)]));
  }
  const versions = new Set([...suites.values()].flatMap((each) => each.versions ?? []));
  return [
    [...versions].join(', '),
    table(['Suite', 'Task', 'Subject', 'Measured'], times),
    table(['Suite', 'Task', 'Subject', 'Peer', 'At most', 'Measured', 'Target'], verdicts),
  ].join('\n\n');
}

function byTask(measurements: readonly Measurement[]): Measurement[] {
  const tasks = new Set(measurements.map(({ task }) => task));
  return [...tasks].flatMap((task) => measurements.filter((each) => each.task === task));
}

function verdict(
  { task, subject, peer, atMost }: Target,
  amounts: readonly { task: string; subject: string; amount: number }[],
): Row {
  const amountOf = (name: string): number => {
    const found = amounts.find((each) => each.task === task && each.subject === name);
    if (!found) throw new Error(`a target names "${name}" at "${task}", which was not measured`);
    return found.amount;
  };
  const [ours, theirs] = [amountOf(subject), amountOf(peer)];
  const [limit, measured] =
    'times' in atMost ? [atMost.times, ours / theirs] : [atMost.over, ours - theirs];
  const cells =
    'times' in atMost
      ? [`${limit}×`, `${measured.toFixed(2)}×`]
      : [`${duration(limit)} more`, `${duration(measured)} more`];
  return [task, subject, peer, ...cells, measured <= limit ? 'met' : 'missed'];
}

/** Three significant digits, in the unit that suits them. */
export function duration(nanoseconds: number): string {
  const units = ['ns', 'µs', 'ms', 's'];
  const rounded = Number(nanoseconds.toPrecision(3));
  const power = Math.min(
    Math.max(Math.floor(Math.log10(Math.abs(rounded)) / 3), 0),
    units.length - 1,
  );
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${units[power] ?? ''}`;
}

function table(header: Row, rows: readonly Row[]): string {
  const widths = header.map((title, column) =>
    Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  return [header, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
