import { closest } from 'fastest-levenshtein';
import { quote, type Span } from '../model/diagnostic';
import { LIMITS, listExcess } from '../model/limits';
import { REDUCTIONS, type Reduction } from '../model/module';
import { IDENTIFIER } from '../model/names';
import { refuseExcess, type SourceFault, type SourceFaults } from './faults';
import type { Phrase } from './tokens';

export type Directive = { readonly span: Span } & (
  | { readonly kind: 'size'; readonly params: readonly Phrase[]; readonly elements: Phrase }
  | { readonly kind: 'require'; readonly comparison: Phrase }
  | { readonly kind: 'default'; readonly param: Phrase; readonly value: Phrase }
  | { readonly kind: 'backward'; readonly name: Phrase }
  | { readonly kind: 'parallel'; readonly reduction?: Reduction }
  | { readonly kind: 'unchecked' }
);

const USAGE: Record<Directive['kind'], string> = {
  size: '@size a, b: rows * cols',
  require: '@require n % 8 == 0',
  default: '@default alpha = 1.0',
  backward: '@backward <export>',
  parallel: '@parallel [sum | min | max]',
  unchecked: '@unchecked',
};

const DIRECTIVE = /^\s*@(\w+)/;

export function isDirective(line: Phrase): boolean {
  return DIRECTIVE.test(line.text);
}

export function isKnownDirective(line: Phrase): boolean {
  return isKind(DIRECTIVE.exec(line.text)?.[1] ?? '');
}

function isKind(word: string): word is Directive['kind'] {
  return Object.hasOwn(USAGE, word);
}

/** Throws a SyntaxFault for what is beyond a limit. */
export function parseDirectives(lines: readonly Phrase[], faults: SourceFaults): Directive[] {
  let requirements = 0;
  return lines.flatMap((line) => {
    const [opening, word] = DIRECTIVE.exec(line.text) ?? [];
    if (!opening || !word || faults.isFull('error')) return [];
    if (!isKind(word)) {
      if (!faults.isFull('warning')) faults.add(unknownDirective(slice(line, 0, opening.length)));
      return [];
    }
    if (word === 'require') refuseExcess(listExcess('requirements', ++requirements), line);
    // A second `//` starts a remark.
    const [argument] = split(slice(line, opening.length), '//');
    const directive = argument && parseDirective(word, argument, line);
    if (directive) return [directive];
    const message = `cannot read this \`@${word}\``;
    faults.add({ severity: 'error', span: line, message, hint: `write \`// ${USAGE[word]}\`` });
    return [];
  });
}

function unknownDirective(span: Phrase): SourceFault {
  const nearest = closest(span.text.slice(1), Object.keys(USAGE));
  const message = `unknown directive ${quote(span.text)}`;
  return { severity: 'warning', span, message, hint: `did you mean \`@${nearest}\`?` };
}

function parseDirective(
  kind: Directive['kind'],
  argument: Phrase,
  span: Span,
): Directive | undefined {
  switch (kind) {
    case 'size': {
      const colon = argument.text.indexOf(':');
      if (colon < 0) return undefined;
      const params = split(slice(argument, 0, colon), ',');
      refuseExcess(listExcess('parameters', params.length), span);
      const elements = slice(argument, colon + 1);
      return params.every(isName) ? { kind, span, params, elements } : undefined;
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
      return argument.text === '' ? { kind, span } : undefined;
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
