import type { Fault, Path } from '../model/build/fault';
import { quote, type Span } from '../model/diagnostic';
import type { DocumentArg, DocumentExport, DocumentStruct } from '../model/document';
import { LIMITS } from '../model/limits';
import { suggest } from '../model/names';
import type { SourceFault } from './cursor';
import type { Directive } from './directives';
import type { FunctionSyntax, Phrase, StructSyntax } from './syntax';

/** Remembers where in the source each value of a Document was written. */
export class SourceMap {
  private readonly spans = new Map<string, Span>();

  /** Notes the phrase's place and returns its text. */
  text(path: Path, phrase: Phrase): string {
    this.mark(path, phrase);
    return phrase.text;
  }

  mark(path: Path, span: Span): void {
    this.spans.set(path.join('.'), span);
  }

  /** The place of the value at fault, or else of the nearest one that encloses it. */
  find({ path, within }: Pick<Fault, 'path' | 'within'>): Span | undefined {
    const span = this.spans.get(path.join('.'));
    if (!span) return path.length > 0 ? this.find({ path: path.slice(0, -1) }) : undefined;
    return within ? { start: span.start + within.start, end: span.start + within.end } : span;
  }
}

export function structDocument(struct: StructSyntax, path: Path, map: SourceMap): DocumentStruct {
  return {
    name: map.text(path, struct.name),
    fields: struct.fields.map(({ name, type }, index) => ({
      name: map.text([...path, 'fields', index], name),
      type: map.text([...path, 'fields', index, 'type'], type),
    })),
  };
}

export function exportDocument(syntax: FunctionSyntax, path: Path, map: SourceMap): DocumentExport {
  const { params, returns, loop } = syntax;
  const args = params.map(({ name, type, out, cap, count }, index): DocumentArg => {
    const at = [...path, 'args', index];
    return {
      name: map.text(at, name),
      type: map.text([...at, 'type'], type),
      output: out,
      cap: cap && map.text([...at, 'cap'], cap),
      count: count && map.text([...at, 'count'], count),
    };
  });
  // The compiler appends a kernel's bound to its parameters.
  if (loop) args.push({ name: map.text([...path, 'args', args.length], loop.bound), type: 'i32' });
  return {
    name: map.text(path, syntax.name),
    args,
    return_type: returns && map.text([...path, 'return_type'], returns),
    kernel: loop && { step: loop.step, tail: loop.tail },
  };
}

/** Adds what the directives say to an export's document. */
export function applyDirectives(
  document: DocumentExport,
  directives: readonly Directive[],
  path: Path,
  map: SourceMap,
  faults: SourceFault[],
): void {
  const repeated = (span: Span, what: string): void => {
    faults.push({ severity: 'error', span, message: `${what} is given twice`, hint: 'remove one' });
  };
  const indexes = new Map(document.args.map(({ name }, index) => [name, index]));
  const withArg = (
    name: Phrase,
    key: 'size' | 'default',
    set: (arg: DocumentArg, at: Path) => void,
  ): void => {
    const index = indexes.get(name.text) ?? -1;
    const arg = document.args[index];
    if (!arg) {
      const message = `${quote(document.name)} has no parameter ${quote(name.text)}`;
      const shown = faults.length <= LIMITS.diagnostics;
      const hint = shown ? suggest(name.text, [...indexes.keys()]) : undefined;
      faults.push({ severity: 'error', span: name, message, hint });
    } else if (arg[key] !== undefined) {
      repeated(name, `the ${key} of ${quote(name.text)}`);
    } else {
      set(arg, [...path, 'args', index, key]);
    }
  };

  for (const directive of directives) {
    switch (directive.kind) {
      case 'size':
        for (const name of directive.params) {
          withArg(name, 'size', (arg, at) => {
            map.mark(at, name);
            const declared = map.text([...at, 'declared'], directive.elements);
            arg.size = declared === 'unknown' ? { unknown: 'declared' } : { declared };
          });
        }
        break;
      case 'default':
        withArg(directive.param, 'default', (arg, at) => {
          arg.default = map.text(at, directive.value);
        });
        break;
      case 'require': {
        const requires = (document.requires ??= []);
        requires.push(map.text([...path, 'requires', requires.length], directive.comparison));
        break;
      }
      case 'backward':
        if (document.backward) repeated(directive.span, '`@backward`');
        document.backward = map.text([...path, 'backward'], directive.name);
        break;
      case 'parallel':
        if (document.parallel) repeated(directive.span, '`@parallel`');
        document.parallel = { reduction: directive.reduction };
        break;
    }
  }
}
