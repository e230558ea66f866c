import { duration } from '../../report';

export interface Point {
  readonly subject: string;
  readonly length: number;
  readonly nanoseconds: number;
}

const [WIDTH, HEIGHT] = [800, 460];
const PLOT = { left: 220, right: 770, top: 50, bottom: 400 };
const LINE_HEIGHT = 15;

/** Okabe and Ito's colours, which the colour-blind can tell apart. */
const COLOURS = ['#d55e00', '#e69f00', '#000000', '#0072b2', '#56b4e9', '#009e73', '#cc79a7'];

/** A log-log line chart as SVG. The first two subjects are ours, and are drawn heavier. */
export function chart(title: string, points: readonly Point[]): string {
  const lengths = [...new Set(points.map(({ length }) => length))];
  const powers = points.map(({ nanoseconds }) => Math.log10(nanoseconds));
  const [low, high] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const decades = Array.from({ length: high - low + 1 }, (_, index) => 10 ** (low + index));
  const x = logScale(lengths, PLOT.left, PLOT.right);
  const y = logScale(decades, PLOT.bottom, PLOT.top);

  const series = [...new Set(points.map(({ subject }) => subject))].map((subject, index) => {
    const own = points.filter((point) => point.subject === subject);
    const path = own.map((point) => `${x(point.length)},${y(point.nanoseconds)}`).join(' ');
    const start = y(own[0]?.nanoseconds ?? 1);
    return {
      subject,
      path,
      start,
      colour: COLOURS[index] ?? '#777777',
      weight: index < 2 ? 3 : 1.3,
    };
  });
  // Each line is named where it starts, as the lines meet at the other end.
  let floor = -Infinity;
  const labels = series
    .toSorted((a, b) => a.start - b.start)
    .map(({ subject, start, colour }) => {
      floor = Math.max(start + 4, floor + LINE_HEIGHT);
      return text(PLOT.left - 8, floor, 'end', subject, colour);
    });

  const elements = [
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#ffffff"/>',
    text(WIDTH / 2, 26, 'middle', title),
    ...decades.flatMap((time) => [
      `<path d="M70 ${y(time)}H${PLOT.right}" stroke="#eeeeee"/>`,
      text(62, y(time) + 4, 'end', duration(time)),
    ]),
    ...lengths.map((length) => text(x(length), PLOT.bottom + 20, 'middle', short(length))),
    text((PLOT.left + PLOT.right) / 2, PLOT.bottom + 44, 'middle', 'f32 elements'),
    ...series
      .toReversed()
      .map(
        ({ path, colour, weight }) =>
          `<polyline points="${path}" fill="none" stroke="${colour}" stroke-width="${weight}"/>`,
      ),
    ...labels,
  ];
  const size = `width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}"`;
  const open = `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">`;
  return [open, ...elements.map((each) => `  ${each}`), '</svg>', ''].join('\n');
}

function logScale(domain: readonly number[], from: number, to: number): (value: number) => number {
  const [least, most] = [Math.min(...domain), Math.max(...domain)];
  return (value) =>
    Math.round(from + ((to - from) * Math.log(value / least)) / Math.log(most / least));
}

function text(x: number, y: number, anchor: string, content: string, colour = '#333333'): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" fill="${colour}">${content}</text>`;
}

function short(length: number): string {
  if (length >= 2 ** 20) return `${length / 2 ** 20}M`;
  return length >= 1024 ? `${length / 1024}K` : String(length);
}
