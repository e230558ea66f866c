import type { Dice } from './dice';

const ARRAYS = ['a', 'b', 'c', 'd', 'e', 'f'];

interface Place {
  /** The integers that can be read, the latest last. */
  readonly names: readonly string[];
  /** Those that can be assigned without making a loop endless. */
  readonly mutable: readonly string[];
  readonly depth: number;
}

/** What a `reckless` kernel calls, besides the ordinary helpers. */
export const RECKLESS_HELPERS = `
struct View { cells: *mut i32, start: i32 }
func peek(p: *mut i32, at: i32) -> i32 { return p[at] }
func take(p: *mut i32, at: i32) -> i32 {
    p[at] = p[at] + 1
    return p[at]
}
func ratio(a: i32, b: i32) -> i32 { return a / b }
func either(first: bool, p: *mut i32, q: *mut i32) -> *mut i32 {
    if first { return p }
    return q
}
func fill(view: View, count: i32) {
    let cells: *mut i32 = view.cells
    for i in 0..min(count, 9) { cells[view.start + i] = i }
}
func descend(p: *mut i32, at: i32, depth: i32) -> i32 {
    if depth <= 0 { return at }
    return descend(p, p[at], depth - 1) + 1
}`;

/**
 * A kernel of random statements. Each line that touches an array starts with `// <array>` on the
 * line before, so that `without` can take out those that are not proven, and so may well overrun.
 * A `reckless` one also indexes and divides by what arrays hold, and passes pointers around. A
 * `newer` one uses the bit operators and casts of later compilers.
 */
export function wildKernel(
  { int, pick }: Dice,
  name: string,
  reckless = false,
  newer = false,
): string {
  let variables = 0;
  const fresh = (): string => `v${variables++}`;
  const recent = ({ names }: Place): string =>
    names[Math.max(int(0, names.length - 1), int(0, names.length - 1))] ?? 'n';
  const choose = (...options: (() => string)[]): string => pick(...options)();

  const term = (place: Place, depth = int(0, 2)): string => {
    if (depth === 0) return recent(place);
    const part = (): string => term(place, int(0, depth - 1));
    const array = (): string => pick(...ARRAYS, 'p');
    if (reckless && int(0, 3) === 0) {
      return choose(
        () => `data[${part()}]`,
        () => `${array()}[${part()}]`,
        () => `${pick('peek', 'take')}(${array()}, ${part()})`,
        () => `(${part()} ${pick('/', '%')} ${recent(place)})`,
        () => `ratio(${part()}, data[${int(0, 3)}])`,
        () => `descend(${array()}, ${part()}, 2)`,
        () =>
          `reduce_add(${pick(`load(${array()}, ${part()})`, `load_masked(${array()}, ${part()}, ${part()})`)})`,
        () => `reduce_add(gather(${array()}, load(data, ${part()})))`,
        () => `reduce_add(splat(${part()}) ./ load(data, ${int(0, 3)}))`,
      );
    }
    if (newer && int(0, 2) === 0) {
      return choose(
        () => `(${part()} & ${pick('7', '12', '-8', '(m - 1)', part())})`,
        () => `(${part()} ${pick('>>', '<<')} ${pick('1', '3', '28', `(${part()} & 3)`)})`,
        () => `((${part()} & 5) ${pick('|', '^')} ${pick(part(), `(${part()} & 9)`)})`,
        () => `to_i32(bytes[${pick('0', '5', recent(place))}])`,
      );
    }
    return choose(
      () => `(${part()} + ${part()})`,
      () => `(${part()} ${pick('+', '+', '-', '*')} ${int(1, 9)})`,
      () => `(${part()} ${pick('-', '*')} ${part()})`,
      () => `(${part()} ${pick('/', '%')} ${pick('2', '3', '8', 'm')})`,
      () => `${pick('min', 'max')}(${part()}, ${pick(part(), `${int(0, 9)}`)})`,
      () => pick(`clamp(${part()}, 0, n)`, `to_i32(to_i64(${part()}) + to_i64(n))`, 'data[0]'),
    );
  };
  const test = (place: Place, depth = 1): string => {
    const plain = (): string =>
      `${term(place)} ${pick('<', '<=', '>', '>=', '==', '!=')} ${pick(term(place, 0), `${int(0, 4)}`)}`;
    if (depth === 0) return plain();
    return choose(
      plain,
      plain,
      () => `data[${int(0, 3)}] > 0`,
      () => `${pick('', '!')}(${test(place, 0)} ${pick('&&', '||')} ${test(place, 0)})`,
    );
  };
  // Each of these is often a little wrong, and must then go unproven or get a larger size.
  const testedKey = (array: string): string => {
    const key = `data[${int(0, 1)}]`;
    const between = pick('', '', '', `${array}[0] = -5`, `bump(${array}, 0)`);
    const test = `${key} ${pick('>= 0', '> 0', '>= -1')} && ${key} ${pick('<', '<=')} ${pick('m', '9')}`;
    return `if ${test} { ${between} ${array}[${pick(key, key, key, 'data[1]')}] = 1 }`;
  };
  const lookUp = (array: string, place: Place): string => {
    const lanes = (): string => `splat(${pick('3', '7', 'm - 1', term(place, 1))})`;
    const keys = pick(
      `(load_i32x4(data, 0) .& ${lanes()})`,
      newer ? `min(max(load_i32x4(data, 0), splat(${pick(0, 0, -1)})), ${lanes()})` : lanes(),
      `(load_i32x4(data, 0) .>> splat(${int(27, 31)}))`,
    );
    const variable = fresh();
    const indexes = pick(keys, keys, `${keys} ${pick('.+', '.-', '.*')} ${lanes()}`);
    return `let ${variable}: i32x4 = ${indexes} four = gather(${array}, ${variable}) .& four`;
  };
  const access = (place: Place): string => {
    const [array, at] = [pick(...ARRAYS), term(place)];
    if (reckless && int(0, 2) === 0) {
      return choose(
        () => `${pick(array, 'p')}[${at}] = ${term(place)}`,
        () => `p = ${pick(array, `either(${test(place, 0)}, p, ${array})`)}`,
        () => `fill(View { cells: ${array}, start: ${at} }, ${term(place)})`,
      );
    }
    const line = choose(
      () => `${array}[${at}] = 1`,
      () => `${array}[${at}] = 1`,
      () => `bump(${array}, ${at})`,
      () => pick(testedKey(array), lookUp(array, place)),
      () => `store(${array}, ${at}, ${pick('four', 'eight')})`,
      () => `store_masked(${array}, ${at}, eight, ${term(place)})`,
    );
    return `\n// ${array}\n${line}\n`;
  };

  const block = (outer: Place, length = int(1, 4)): string => {
    let place = outer;
    const declare = (variable: string, mutable: boolean): Place => ({
      ...place,
      names: [...place.names, variable],
      mutable: mutable ? [...place.mutable, variable] : place.mutable,
    });
    const inner = (within = place): string => block({ ...within, depth: place.depth + 1 });
    const start = (): string => pick('0', '0', '1', term(place, 1));

    const local = (): string => {
      const [variable, value] = [fresh(), start()];
      place = declare(variable, true);
      return `let mut ${variable}: i32 = ${value}`;
    };
    const assign = (): string => {
      if (place.mutable.length === 0) return local();
      const variable = pick(...place.mutable);
      return `${variable} = ${pick(`${variable} + ${int(1, 3)}`, `${variable} + ${term(place, 0)}`, `${variable} - 1`, term(place))}`;
    };
    const branch = (): string =>
      `if ${test(place)} { ${pick(inner(), inner(), 'return')} } ${pick('', `else { ${inner()} }`)}`;
    const counted = (): string => {
      const [counter, range] = [fresh(), `${start()}..${term(place, int(0, 1))}`];
      const head = pick(
        `for ${counter} in ${range} step ${pick(1, 1, 3, 8)}`,
        `foreach (${counter} in ${range})`,
      );
      // The end of a `for` is read before each pass, so what it names must not grow.
      const mutable = place.mutable.filter((each) => !range.includes(each));
      return `${head} { ${inner({ ...declare(counter, false), mutable })} }`;
    };
    const stepped = (): string => {
      const [counter, from, step] = [fresh(), start(), pick(1, 2, 8)];
      const [condition, sign] = pick(
        [`${counter} + ${int(0, 8)} ${pick('<', '<=')} ${pick('n', 'm', 'n * 2')}`, '+'],
        [`${counter} < n && ${test(place, 0)}`, '+'],
        [`${counter} >= ${int(0, 2)}`, '-'],
      );
      const body = inner(declare(counter, false));
      const by = pick(`${step}`, `${step}`, `max(1, ${term(place)})`);
      const twin = place.mutable.length > 0 && int(0, 3) === 0 ? pick(...place.mutable) : undefined;
      const advance = [counter, ...(twin ? [twin] : [])]
        .map((each) => `${each} = ${each} ${sign} ${by}`)
        .join('\n');
      const extra = pick('', '', `if ${test(place)} { ${advance} }`);
      place = declare(counter, true);
      return `let mut ${counter}: i32 = ${from}\nwhile ${condition} { ${body}\n${extra}\n${advance} }`;
    };

    const bounded = (): string => {
      const [counter, at, other] = [fresh(), fresh(), fresh()];
      const [size, by] = [pick('m', 'm', '8'), pick(1, 1, 1, 2)];
      const starts = `let mut ${at}: i32 = ${start()}\nlet mut ${other}: i32 = ${start()}`;
      const chosen = (): string => pick(`data[${counter} % 4] > 1`, test(place, 0));
      const update = choose(
        () =>
          `if ${chosen()} { ${at} = ${pick(counter, `${counter} + 1`, `${counter} - 1`, other)} }`,
        () => `${at} = (${at} ${pick('+', '+', '-')} ${by}) % ${size}`,
        () =>
          `${at} = ${at} + ${by}\nif ${at} ${pick('==', '>=', '>')} ${size} { ${at} = ${pick('0', `${at} - ${size}`)} }`,
        () =>
          `if ${chosen()} { ${at} = ${at} + 1 } else { ${other} = ${other} ${pick('+', '-')} ${by} }`,
        () => `${at} = ${at} / 2\n${other} = ${other} + 1`,
      );
      const goesOn = pick(
        `${counter} < n`,
        `${counter} < n`,
        `${counter} < 40 && ${at} < n && ${other} < m`,
        `${counter} < 40 && ${at} > 0`,
      );
      for (const each of [other, at]) place = declare(each, false);
      const within = { ...place, names: [counter, ...place.names, counter, other, at] };
      const body =
        int(0, 3) > 0 ? access(within) : block({ ...within, depth: place.depth + 2 }, int(1, 2));
      const pass = pick(`${body}\n${update}`, `${update}\n${body}`);
      return `${starts}\nlet mut ${counter}: i32 = 0\nwhile ${goesOn} { ${pass}\n${counter} = ${counter} + 1 }`;
    };

    const simple = [() => access(place), () => access(place), local, assign];
    const loops = place.depth < 2 && int(0, 1) === 0 ? [stepped, bounded] : [counted, stepped];
    const options = place.depth < 3 ? [...simple, branch, ...loops] : simple;
    return Array.from({ length }, () => choose(...options)).join('\n');
  };

  const arrays = ARRAYS.map((array) => `${array}: *mut i32`).join(', ');
  return `export func ${name}(n: i32, m: i32, data: *i32, ${arrays}) {
    let mut four: i32x4 = splat(1)
    let eight: i32x8 = splat(1)
    ${reckless ? 'let mut p: *mut i32 = f' : ''}
    ${newer ? 'let bytes: *u8 = ptr_as_u8(data)' : ''}
    ${block({ names: ['m', 'n'], mutable: [], depth: 0 }, int(3, 5))}
}`;
}

/** A wild kernel without its lines that touch these arrays. */
export function without(kernel: string, arrays: readonly string[]): string {
  return kernel.replace(/^\/\/ (\w)\n.*$/gm, (lines, array: string) =>
    arrays.includes(array) ? '' : lines,
  );
}
