// A comment of an older file may start with a word that has since become a directive. Such a line
// counts as one only if it has the directive's form, and names nothing but what the export has.
import { quote } from '../model/diagnostic';
import { leaf } from '../model/expression';
import { suggest } from '../model/names';
import { ExpressionError, parseExpression, type Resolver } from '../model/parse-expression';
import { ignored, type Directive } from './directives';
import type { SourceFault } from './faults';
import type { Phrase } from './tokens';

/** What a directive above one export may name. */
export interface Vocabulary {
  readonly exported: string;
  readonly params: readonly string[];
  readonly constants: ReadonlySet<string>;
}

/** The warning for a line that is only prose after all, if it is. */
export function asProse(directive: Directive, known: Vocabulary): SourceFault | undefined {
  const [fault] = strangersIn(directive, known);
  return fault && ignored(directive.kind, fault);
}

type Stranger = Omit<SourceFault, 'severity'>;

function strangersIn(directive: Directive, known: Vocabulary): Stranger[] {
  const ofParams = (names: readonly Phrase[]): Stranger[] =>
    names
      .filter(({ text }) => !known.params.includes(text))
      .slice(0, 1)
      .map((span) => ({
        span,
        message: `${quote(known.exported)} has no parameter ${quote(span.text)}`,
        hint: suggest(span.text, known.params),
      }));
  if (directive.kind === 'inplace') return ofParams([directive.written, directive.input]);
  if (directive.kind === 'stride') return ofParams([...directive.params, directive.stride]);
  if (directive.kind !== 'shape') return [];
  return [...ofParams(directive.params), ...directive.axes.flatMap((each) => ofAxis(each, known))];
}

function ofAxis({ text, start }: Phrase, { params, constants }: Vocabulary): Stranger[] {
  const resolve: Resolver<string> = (name) =>
    params.includes(name) || constants.has(name)
      ? leaf(name)
      : {
          message: `${quote(name)} is neither a parameter nor a constant`,
          hint: suggest(name, params),
        };
  try {
    parseExpression(text, resolve);
    return [];
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    // What is beyond a limit is refused as the module is built.
    if (error.excess) return [];
    const span = { start: start + error.span.start, end: start + error.span.end };
    return [{ ...error.problem, span }];
  }
}
