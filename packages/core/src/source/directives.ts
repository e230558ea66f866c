import { closest } from 'fastest-levenshtein';
import { quote, type Span } from '../model/diagnostic';
import { REDUCTIONS, type Reduction } from '../model/module';
import type { SourceFault } from './cursor';
import type { Phrase } from './syntax';
import type { CommentLine } from './tokens';

export type Directive = { readonly span: Span } & (
  | { readonly kind: 'size'; readonly params: readonly Phrase[]; readonly elements: Phrase }
  | { readonly kind: 'require'; readonly comparison: Phrase }
  | { readonly kind: 'default'; readonly param: Phrase; readonly value: Phrase }
  | { readonly kind: 'backward'; readonly name: Phrase }
  | { readonly kind: 'parallel'; readonly reduction?: Reduction }
);

const USAGE: Record<Directive['kind'], string> = {
  size: '@size a, b: rows * cols',
  require: '@require n % 8 == 0',
  default: '@default alpha = 1.0',
  backward: '@backward <export>',
  parallel: '@parallel [sum | min | max]',
};

const DIRECTIVE = /^\s*@(\w+)/;

export function isDirective(line: CommentLine): boolean {
  return DIRECTIVE.test(line.text);
}

export function isKnownDirective(line: CommentLine): boolean {
  return isKind(DIRECTIVE.exec(line.text)?.[1] ?? '');
}

function isKind(word: string): word is Directive['kind'] {
  return Object.hasOwn(USAGE, word);
}

export function parseDirectives(lines: readonly CommentLine[], faults: SourceFault[]): Directive[] {
  return lines.flatMap((line) => {
    const [opening, word] = DIRECTIVE.exec(line.text) ?? [];
    if (!opening || !word) return [];
    if (!isKind(word)) {
      faults.push({
        severity: 'warning',
        span: slice(line, 0, opening.length),
        message: `unknown directive ${quote(`@${word}`)}`,
        hint: `did you mean \`@${closest(word, Object.keys(USAGE))}\`?`,
      });
      return [];
    }
    // A second `//` starts a remark.
    const [argument] = split(slice(line, opening.length), '//');
    const directive = argument && parseDirective(word, argument, line);
    if (directive) return [directive];
    const message = `cannot read this \`@${word}\``;
    faults.push({ severity: 'error', span: line, message, hint: `write \`// ${USAGE[word]}\`` });
    return [];
  });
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
  }
}

function isName({ text }: Phrase): boolean {
  return /^[A-Za-z_]\w*$/.test(text);
}

/** Part of a phrase, without the blanks around it. */
function slice(whole: Phrase, from: number, to?: number): Phrase {
  const part = whole.text.slice(from, to);
  const text = part.trim();
  const start = whole.start + from + part.indexOf(text);
  return { text, start, end: start + text.length };
}

function split(whole: Phrase, separator: string): Phrase[] {
  let from = 0;
  return whole.text.split(separator).map(({ length }) => {
    const part = slice(whole, from, from + length);
    from += length + separator.length;
    return part;
  });
}
