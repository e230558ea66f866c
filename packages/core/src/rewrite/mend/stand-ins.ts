// The compiler's type checker takes a `splat` or a `load` for four lanes in most places, and refuses
// the source before any mend could apply. So it reads a call of a function of the right type in each
// one's place, under a name of the same length, and goes on to check all the rest.
import { programOf, type Program } from '../../body/program';
import { Unprovable, type TermOf } from '../../body/syntax';
import { termsIn } from '../../body/traverse';
import { formatType } from '../../model/types';
import type { SourceReading } from '../../source/read-source';

/** `copy` has the offsets of the reading's text. The functions that stand in come after its end. */
export function withStandIns(copy: string, reading: SourceReading): string {
  const program = programOf(reading);
  const calls = reading.declarations
    .flatMap(({ kind, name }) => (kind === 'function' ? misjudgedIn(program, name.text) : []))
    .map((call) => ({ call, at: copy.indexOf(call.name, call.start) }));
  const names = freeNames(copy);
  const standIns = new Map<string, string>();
  let [text, from] = ['', 0];
  for (const { call, at } of calls.toSorted((one, other) => one.at - other.at)) {
    const definition = definitionOf(call);
    // A kernel's body may be read twice, once for its tail.
    if (at < from) continue;
    const name = standIns.get(definition) ?? names.next().value;
    if (name === undefined) break;
    standIns.set(definition, name);
    text += copy.slice(from, at) + name.padEnd(call.name.length);
    from = at + call.name.length;
  }
  const functions = Array.from(standIns, ([definition, name]) => `\nfunc ${name}${definition}\n`);
  return text + copy.slice(from) + functions.join('');
}

function misjudgedIn(program: Program, name: string): TermOf<'call'>[] {
  try {
    const { flaws = [], statements = [] } = program.body(name) ?? {};
    const places = new Set(flaws.filter(({ kind }) => kind === 'width').map(placeOf));
    if (places.size === 0) return [];
    return termsIn(statements).flatMap((term) =>
      term.kind === 'call' && places.has(placeOf(term)) ? term : [],
    );
  } catch (error) {
    if (error instanceof Unprovable) return [];
    throw error;
  }
}

function placeOf({ start, end }: { start: number; end: number }): string {
  return `${start} ${end}`;
}

/** All of a function but its name. In a `let`, the compiler does take the declared type. */
function definitionOf({ name, args, type }: TermOf<'call'>): string {
  const result = type ? formatType(type) : '';
  const params = args.map((arg, index) => `a${index}: ${arg.type ? formatType(arg.type) : ''}`);
  const call = `${name}(${args.map((_, index) => `a${index}`).join(', ')})`;
  return `(${params.join(', ')}) -> ${result} {\n    let v: ${result} = ${call}\n    return v\n}`;
}

/** None is longer than `load`. */
function* freeNames(text: string): Generator<string, undefined> {
  const taken = new Set(text.match(/\bV_\w+/g));
  for (let index = 0; index < 36 ** 2; index++) {
    const name = `V_${index.toString(36)}`;
    if (!taken.has(name)) yield name;
  }
}
