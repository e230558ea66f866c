// Where `@fastmath` would make an export faster, and would not undo what its author took care over.
import { accessOf, isOwnCall, literalOf } from '../body/operations';
import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import { isFloat } from '../body/steering';
import { slotsSetIn, soleAdvance, stepsIn } from '../body/steps';
import type { Body, Loop, Slot, Statement, Term } from '../body/syntax';
import { chainOf, statementsIn, subterms, termsIn } from '../body/traverse';
import { quote, type Complaint, type Span } from '../model/diagnostic';

export type Advice = Complaint & { readonly span: Span };

/** A loop of fewer passes is unrolled, and has no sum left to make vectors of. */
const SHORT = 16n;

/** What one body shows. Exports that share a helper share these. */
interface Parts {
  readonly sum?: Term;
  readonly exp?: Term;
  readonly fma?: Term;
  readonly expInLoop?: Term;
  readonly calledInLoop: readonly string[];
  readonly compensates: boolean;
}

const known = new WeakMap<Body, Parts>();

/** Of an export that lacks the directive. */
export function notesOfFastMath(program: Program, name: string): Advice[] {
  const parts = partsToRelax(program, name);
  const called = new Set(
    parts.some(({ exp }) => exp) ? parts.flatMap((each) => each.calledInLoop) : [],
  );
  const exp = [
    ...parts.map(({ expInLoop }) => expInLoop),
    ...[...called].flatMap((each) => partsToRelax(program, each)).map(({ exp }) => exp),
  ].find(Boolean);
  if (exp) return [advice(`${quote(name)} calls libm's \`exp\` for each element of a loop`, exp)];
  const sum = parts.find((each) => each.sum)?.sum;
  return sum ? [advice(`${quote(name)} adds these floats one by one, in order`, sum)] : [];
}

/** Of an export that lacks the directive, where this CPU of the build has no `fma`. */
export function notesOfFma(program: Program, name: string, cpu: string): Advice[] {
  const fma = partsToRelax(program, name).find((each) => each.fma)?.fma;
  const message =
    cpu === 'simd128'
      ? `${quote(name)} works out each \`fma\` in many steps, as WebAssembly has no such instruction`
      : `${quote(name)} calls libm for each \`fma\`, as the CPU ${quote(cpu)} has no such instruction`;
  return fma ? [advice(message, fma)] : [];
}

function advice(message: string, { start, end }: Span): Advice {
  const hint = 'if its results may round differently, add `// @fastmath` above the export';
  return { severity: 'warning', message, hint, see: 'fastmath.md#notes', span: { start, end } };
}

/** None, if any of them works with its own rounding errors. */
function partsToRelax(program: Program, name: string): Parts[] {
  const parts = Array.from(reachOf(program, name).bodies.values(), (body) => {
    const found = known.get(body) ?? partsOf(body);
    known.set(body, found);
    return found;
  });
  return parts.some((each) => each.compensates) ? [] : parts;
}

function partsOf({ statements }: Body): Parts {
  const terms = termsIn(statements);
  const loops = statementsIn(statements).filter((each) => each.kind === 'while');
  const inLoops = termsIn(loops.filter((loop) => !isShort(loop)));
  // A scalar loop beside vectors is their tail.
  const hasVectors = terms.some(({ type }) => type?.kind === 'vector');
  return {
    sum: hasVectors ? undefined : loops.map(sumIn).find(Boolean),
    exp: callOf('exp', terms),
    fma: callOf('fma', terms),
    expInLoop: callOf('exp', inLoops),
    calledInLoop: inLoops.filter(isOwnCall).map(({ name }) => name),
    compensates: compensates(statements),
  };
}

/** What is added in each pass, if only the order of that sum keeps the loop from using vectors. */
function sumIn(loop: Loop): Term | undefined {
  const all = statementsIn(loop.body);
  const isStraight = all.every(({ kind }) => kind !== 'while' && kind !== 'return');
  const isCounted = subterms([loop.condition]).every(({ type }) => !isFloat(type));
  if (!isStraight || !isCounted || isShort(loop)) return undefined;

  const steps = stepsIn(loop.body);
  const own = new Set(all.flatMap((each) => (each.kind === 'let' ? each.slot : [])));
  const carried = [...slotsSetIn(loop.body)].filter((slot) => !own.has(slot));
  const terms = termsIn(loop.body);
  const assignments = (slot: Slot): Term[] =>
    all.flatMap((each) => (each.kind === 'assign' && each.slot === slot ? each.value : []));
  // LLVM makes no vectors of a sum that only some passes add to.
  const isOnlySummed = (slot: Slot): boolean =>
    !steps.get(slot)?.some(({ kind }) => kind === 'either') &&
    terms.filter((term) => isVariable(term, slot)).length === assignments(slot).length;
  const sums = carried.filter(({ type }) => isFloat(type));
  if (!carried.every((slot) => steps.has(slot)) || !sums.every(isOnlySummed)) return undefined;

  // Elements that lie apart are loaded one by one, in whatever order they are added.
  const counters = carried.filter((slot) => {
    const amount = soleAdvance(steps.get(slot) ?? [])?.amount;
    return amount && literalOf(amount) === 1n;
  });
  const isSteady = (term: Term): boolean =>
    subterms([term]).every(
      (each) => each.kind !== 'variable' || !(own.has(each.slot) || carried.includes(each.slot)),
    );
  const isNext = (term: Term): boolean => {
    if (term.kind !== 'binary') return counters.some((slot) => isVariable(term, slot));
    const { first, links } = chainOf(term);
    // In `i * k + j`, the chain starts with a product, which is one part of the sum.
    const start = links.findLastIndex(({ operator }) => !/^[-+]$/.test(operator));
    const parts = [links[start] ?? first, ...links.slice(start + 1).map(({ right }) => right)];
    const [moving, other] = parts.filter((part) => !isSteady(part));
    return !!moving && !other && moving !== term && isNext(moving);
  };
  const indexes = terms.flatMap((term) => accessOf(term)?.index ?? []);
  const isDense = indexes.every((index) => isSteady(index) || isNext(index));
  return isDense ? sums.flatMap(assignments)[0] : undefined;
}

function isShort({ condition }: Loop): boolean {
  const bound = condition.kind === 'binary' && condition.operator === '<' && condition.right;
  return ((bound ? literalOf(bound) : undefined) ?? SHORT) < SHORT;
}

/** Whether it takes a part from a sum, or a product from an `fma`, to see what was rounded away. */
function compensates(statements: readonly Statement[]): boolean {
  const values = new Map<Slot, Term[]>();
  for (const each of statementsIn(statements)) {
    if ('slot' in each && !values.get(each.slot)?.push(each.value))
      values.set(each.slot, [each.value]);
  }
  const operandsOf = (term: Term, operator: string): Term[] =>
    (term.kind === 'variable' ? (values.get(term.slot) ?? []) : [term]).flatMap((each) =>
      each.kind === 'binary' && each.operator.endsWith(operator) ? [each.left, each.right] : [],
    );
  const holds = (whole: Term, operator: string, part: Term): boolean =>
    operandsOf(whole, operator).some((each) => !isSame(each, whole) && isSame(each, part));
  return termsIn(statements).some((term) => {
    if (term.kind === 'binary' && term.operator.endsWith('-') && isFloat(term.type))
      return holds(term.left, '+', term.right) || holds(term.right, '+', term.left);
    const [factor, , addend] = term.kind === 'call' && term.name === 'fma' ? term.args : [];
    return !!factor && !!addend && subterms([addend]).some((each) => holds(each, '*', factor));
  });
}

function isSame(one: Term, other: Term): boolean {
  if (one.kind === 'float') return other.kind === 'float' && one.text === other.text;
  return one.kind === 'variable' && isVariable(other, one.slot);
}

function isVariable(term: Term, slot: Slot): boolean {
  return term.kind === 'variable' && term.slot === slot;
}

function callOf(name: string, terms: readonly Term[]): Term | undefined {
  return terms.find((term) => term.kind === 'call' && term.intrinsic && term.name === name);
}
