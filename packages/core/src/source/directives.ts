import { closest } from 'fastest-levenshtein';
import { quote, type Span } from '../model/diagnostic';
import { LIMITS, listExcess } from '../model/limits';
import { REDUCTIONS, type Reduction } from '../model/module';
import { IDENTIFIER } from '../model/names';
import { refuseExcess, SourceFaults, type SourceFault } from './faults';
import type { Phrase } from './tokens';

export type Directive = { readonly span: Span } & (
  | { readonly kind: 'size'; readonly params: readonly Phrase[]; readonly elements: Phrase }
  | { readonly kind: 'shape'; readonly params: readonly Phrase[]; readonly axes: readonly Phrase[] }
  | { readonly kind: 'stride'; readonly params: readonly Phrase[]; readonly stride: Phrase }
  | { readonly kind: 'inplace'; readonly written: Phrase; readonly input: Phrase }
  | { readonly kind: 'require'; readonly comparison: Phrase }
  | { readonly kind: 'default'; readonly param: Phrase; readonly value: Phrase }
  | { readonly kind: 'backward'; readonly name: Phrase }
  | { readonly kind: 'parallel'; readonly reduction?: Reduction }
  | { readonly kind: 'unchecked' | 'fastmath' }
);

const USAGE: Record<Directive['kind'], string> = {
  size: '@size a, b: rows * cols',
  shape: '@shape a, b: rows, cols',
  stride: '@stride image: pitch',
  inplace: '@inplace <array that is written>: <input>',
  require: '@require n % 8 == 0',
  default: '@default alpha = 1.0',
  backward: '@backward <export>',
  parallel: '@parallel [sum | min | max]',
  unchecked: '@unchecked',
  fastmath: '@fastmath',
};

/** Those of the first release. A line that starts like any other may be an older file's prose. */
const ORIGINAL: readonly Directive['kind'][] = [
  'size',
  'require',
  'default',
  'backward',
  'parallel',
];

const DIRECTIVE = /^\s*@(\w+)/;

export function isDirective(line: Phrase): boolean {
  return DIRECTIVE.test(line.text);
}

export function isKnownDirective(line: Phrase): boolean {
  const word = DIRECTIVE.exec(line.text)?.[1] ?? '';
  if (!isKind(word)) return false;
  return ORIGINAL.includes(word) || parseDirectives([line], new SourceFaults()).length > 0;
}

export function hasFastMath(comment: readonly Phrase[]): boolean {
  const lines = comment.filter((line) => DIRECTIVE.exec(line.text)?.[1] === 'fastmath');
  return lines.some(isKnownDirective);
}

function isKind(word: string): word is Directive['kind'] {
  return Object.hasOwn(USAGE, word);
}

/** Throws a SyntaxFault for what is beyond a limit. */
export function parseDirectives(lines: readonly Phrase[], faults: SourceFaults): Directive[] {
  let requirements = 0;
  return lines.flatMap((line) => {
    const [opening, word] = DIRECTIVE.exec(line.text) ?? [];
    // An `@include` is the file's, even where the opening comment stands straight above an export.
    if (!opening || !word || word === 'include' || faults.isFull('error')) return [];
    if (!isKind(word)) {
      if (!faults.isFull('warning')) faults.add(unknownDirective(slice(line, 0, opening.length)));
      return [];
    }
    if (word === 'require') refuseExcess(listExcess('requirements', ++requirements), line);
    // A second `//` starts a remark.
    const [argument] = split(slice(line, opening.length), '//');
    const directive = argument && parseDirective(word, argument, line);
    if (directive) return [directive];
    const hint = `write \`// ${USAGE[word]}\``;
    faults.add(
      ORIGINAL.includes(word)
        ? { severity: 'error', span: line, message: `cannot read this \`@${word}\``, hint }
        : ignored(word, { span: line, message: 'it cannot be read', hint }),
    );
    return [];
  });
}

export function ignored(kind: Directive['kind'], why: Omit<SourceFault, 'severity'>): SourceFault {
  const message = `this \`@${kind}\` is ignored: ${why.message}`;
  return { ...why, severity: 'warning', message, see: 'rules.md#directives' };
}

function unknownDirective(span: Phrase): SourceFault {
  const nearest = closest(span.text.slice(1), [...Object.keys(USAGE), 'include']);
  const message = `unknown directive ${quote(span.text)}`;
  return {
    severity: 'warning',
    span,
    message,
    hint: `did you mean \`@${nearest}\`?`,
    see: 'rules.md#directives',
  };
}

function parseDirective(
  kind: Directive['kind'],
  argument: Phrase,
  span: Span,
): Directive | undefined {
  switch (kind) {
    case 'size': {
      const { params, rest: elements } = aboutParams(argument, span) ?? {};
      return params && elements && { kind, span, params, elements };
    }
    case 'shape': {
      const { params, rest } = aboutParams(argument, span) ?? {};
      const axes = rest && parseAxes(rest, span);
      return params && axes && { kind, span, params, axes };
    }
    case 'stride': {
      const { params, rest: stride } = aboutParams(argument, span) ?? {};
      return params && stride && isName(stride) ? { kind, span, params, stride } : undefined;
    }
    case 'inplace': {
      const [written, input, extra] = split(argument, ':');
      const named = written && input && !extra && isName(written) && isName(input);
      return named ? { kind, span, written, input } : undefined;
    }
    case 'require':
      return { kind, span, comparison: argument };
    case 'default': {
      const [param, value, extra] = split(argument, '=');
      return param && isName(param) && value && !extra ? { kind, span, param, value } : undefined;
    }
    case 'backward':
      return isName(argument) ? { kind, span, name: argument } : undefined;
    case 'parallel': {
      const reduction = REDUCTIONS.find((candidate) => candidate === argument.text);
      return reduction || argument.text === '' ? { kind, span, reduction } : undefined;
    }
    case 'unchecked':
    case 'fastmath':
      return argument.text === '' ? { kind, span } : undefined;
  }
}

/** `a, b: <rest>` */
function aboutParams(argument: Phrase, span: Span): { params: Phrase[]; rest: Phrase } | undefined {
  const colon = argument.text.indexOf(':');
  if (colon < 0) return undefined;
  const params = split(slice(argument, 0, colon), ',');
  refuseExcess(listExcess('parameters', params.length), span);
  return params.every(isName) ? { params, rest: slice(argument, colon + 1) } : undefined;
}

/** `rows, min(a, b)`, which may also be written as a tuple: `(rows, cols)`, `(n,)`, `()`. */
function parseAxes(list: Phrase, span: Span): Phrase[] | undefined {
  const { text } = list;
  const isTuple = text.startsWith('(') && outermost(text, ')').next().value === text.length - 1;
  const inner = isTuple ? slice(list, 1, -1) : list;
  const axes: Phrase[] = [];
  let from = 0;
  for (const comma of outermost(inner.text, ',')) {
    refuseExcess(listExcess('axes', axes.push(slice(inner, from, comma))), span);
    from = comma + 1;
  }
  const last = slice(inner, from);
  if (last.text !== '' || !isTuple) refuseExcess(listExcess('axes', axes.push(last)), span);
  return axes.every((axis) => axis.text !== '') ? axes : undefined;
}

/** Where the mark stands with no parenthesis open after it. */
function* outermost(text: string, wanted: ',' | ')'): Generator<number, undefined> {
  let depth = 0;
  for (const { 0: mark, index } of text.matchAll(/[(),]/g)) {
    depth += Number(mark === '(') - Number(mark === ')');
    if (depth === 0 && mark === wanted) yield index;
  }
}

function isName({ text }: Phrase): boolean {
  return IDENTIFIER.test(text);
}

/** Part of a phrase, without the blanks around it. */
function slice(whole: Phrase, from: number, to?: number): Phrase {
  const part = whole.text.slice(from, to);
  const text = part.trim();
  const start = whole.start + from + part.indexOf(text);
  return { text, start, end: start + text.length };
}

/** It stops at one part more than any list may hold. */
function split(whole: Phrase, separator: string): Phrase[] {
  let from = 0;
  return whole.text.split(separator, LIMITS.members + 1).map(({ length }) => {
    const part = slice(whole, from, from + length);
    from += length + separator.length;
    return part;
  });
}
