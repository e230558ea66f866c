// Annotations as the text to put into a file.
import type { Program } from '../body/program';
import { reachOf } from '../body/reach';
import { termsIn } from '../body/traverse';
import { formatReference, type Expr, type Reference } from '../model/module';
import { printComparison, printExpression, type Notation } from '../model/print-expression';
import type { FunctionSyntax } from '../source/syntax';
import type { Annotations } from './annotations';
import type { Insertion } from './insertions';

/** A number that the body only ever gives by one constant is written as that constant. */
export function notationOf(
  program: Program,
  { name, params }: FunctionSyntax,
): Notation<Reference> {
  const spellings = new Map<bigint, Set<string | undefined>>();
  for (const { statements } of reachOf(program, name.text).bodies.values()) {
    for (const term of termsIn(statements)) {
      if (term.kind === 'integer' && term.value > 1n)
        spellings.set(term.value, new Set(spellings.get(term.value)).add(term.constant));
    }
  }
  const integer = (value: bigint): string => {
    const [constant, ...others] = spellings.get(value) ?? [];
    const isHidden = params.some((each) => each.name.text === constant);
    return constant && others.length === 0 && !isHidden ? constant : String(value);
  };
  return { leaf: formatReference, integer };
}

/** Directives go last in the comment above the export, and an out's words around its parameter. */
export function insertionsFor(
  text: string,
  syntax: FunctionSyntax,
  { arrays, requires, backward }: Annotations,
  notation: Notation<Reference>,
): Insertion[] {
  const print = (expr: Expr): string => printExpression(expr, notation);
  const params = syntax.params.map((each) => ({ ...each, declared: arrays.get(each.name.text) }));
  const shapes = params.map(({ name, declared: { shape } = {} }) => ({
    name: name.text,
    says: shape && (shape.map(print).join(', ') || '()'),
  }));
  const sizes = params.map(({ name, declared: { size } = {} }) => ({
    name: name.text,
    says: typeof size === 'object' ? print(size) : size,
  }));
  const strides = params.map(({ name, declared }) => ({ name: name.text, says: declared?.stride }));
  const directives = [
    ...grouped('shape', shapes),
    ...grouped('stride', strides),
    ...grouped('size', sizes),
    ...requires.map((each) => `// @require ${printComparison(each, notation)}`),
    ...(backward ? [`// @backward ${backward}`] : []),
  ];
  const outs = params.flatMap(({ name, type, declared: { cap, count } = {} }) =>
    cap
      ? [
          { at: name.start, text: 'out ' },
          { at: type.end, text: ` [cap: ${print(cap)}${count ? `, count: ${count}` : ''}]` },
        ]
      : [],
  );
  return [...linesAbove(text, Math.min(...syntax.starts), directives), ...outs];
}

/** One directive for all the arrays of which it says the same. */
function grouped(directive: string, arrays: readonly { name: string; says?: string }[]): string[] {
  const groups = new Map<string, string[]>();
  for (const { name, says } of arrays)
    if (says) groups.set(says, [...(groups.get(says) ?? []), name]);
  return Array.from(groups, ([says, names]) => `// @${directive} ${names.join(', ')}: ${says}`);
}

function linesAbove(text: string, at: number, lines: readonly string[]): Insertion[] {
  if (lines.length === 0) return [];
  const lead = text.slice(text.lastIndexOf('\n', at - 1) + 1, at);
  const [indent = ''] = /^[ \t]*/.exec(lead) ?? [];
  // A directive needs a line to itself.
  const opening = lead.trim() === '' ? [] : [''];
  return [{ at, text: [...opening, ...lines, ''].join(`\n${indent}`) }];
}
