import type { Fault, Path } from '../model/build/fault';
import { quote, type Span } from '../model/diagnostic';
import type { Document, DocumentArg, DocumentExport, DocumentStruct } from '../model/document';
import { suggest } from '../model/names';
import { documentation, type Comments } from './comments';
import { parseDirectives, type Directive } from './directives';
import { SourceFaults } from './faults';
import { asProse } from './prose';
import { NO_MARK, sourceMap, type Mark, type SourceMap } from './source-map';
import type { Declaration, FunctionSyntax, StructSyntax } from './syntax';
import type { Phrase } from './tokens';

export interface Described {
  readonly document: Omit<Document, 'library'>;
  /** Where in the source a value of the document was written. */
  readonly spanOf: (fault: Pick<Fault, 'path' | 'within'>) => Span | undefined;
}

/** Puts declarations in the shape of a `.ea.json` file. */
export function toDocument(
  declarations: readonly Declaration[],
  comments: Comments,
  faults: SourceFaults,
): Described {
  const structs = declarations.filter((each) => each.kind === 'struct');
  const exports = declarations
    .filter((each) => each.kind === 'function')
    .filter((each) => each.exported);
  const constants = new Set(
    declarations.flatMap(({ kind, name }) => (kind === 'constant' ? name.text : [])),
  );
  const above = (each: Declaration): readonly Phrase[] => comments.above.get(each) ?? [];

  // Few declarations are ever at fault, so one is only mapped then, by describing it again.
  const maps = new Map<Declaration, SourceMap>();
  const mapOf = (each: StructSyntax | FunctionSyntax): SourceMap =>
    sourceMap((mark) =>
      each.kind === 'struct'
        ? structDocument(each, above(each), mark)
        : exportDocument(each, above(each), constants, mark, new SourceFaults()),
    );

  return {
    document: {
      doc: documentation(comments.header),
      exports: exports.map((each) => exportDocument(each, above(each), constants, NO_MARK, faults)),
      structs: structs.map((each) => structDocument(each, above(each), NO_MARK)),
    },
    spanOf: ({ path: [list, index, ...rest], within }) => {
      const owner = (list === 'structs' ? structs : exports)[Number(index)];
      if (!owner) return undefined;
      if (!maps.has(owner)) maps.set(owner, mapOf(owner));
      return maps.get(owner)?.(rest, within);
    },
  };
}

function structDocument(
  struct: StructSyntax,
  comment: readonly Phrase[],
  mark: Mark,
): DocumentStruct {
  return {
    name: mark([], struct.name),
    doc: documentation(comment),
    fields: struct.fields.map(({ name, type }, index) => ({
      name: mark(['fields', index], name),
      type: mark(['fields', index, 'type'], type),
    })),
  };
}

function exportDocument(
  { name, params, returns, loop }: FunctionSyntax,
  comment: readonly Phrase[],
  constants: ReadonlySet<string>,
  mark: Mark,
  faults: SourceFaults,
): DocumentExport {
  const args = params.map(({ name, type, out, cap, count }, index): DocumentArg => ({
    name: mark(['args', index], name),
    type: mark(['args', index, 'type'], type),
    output: out,
    cap: cap && mark(['args', index, 'cap'], cap),
    count: count && mark(['args', index, 'count'], count),
  }));
  // The compiler appends a kernel's bound to its parameters.
  if (loop) args.push({ name: mark(['args', args.length], loop.bound), type: 'i32' });
  const directives = parseDirectives(comment, faults).filter((each) => {
    const names = args.map((arg) => arg.name);
    const warning = asProse(each, { exported: name.text, params: names, constants });
    if (warning) faults.add(warning);
    return !warning;
  });
  const document = {
    name: mark([], name),
    doc: documentation(comment),
    args,
    return_type: returns && mark(['return_type'], returns),
    kernel: loop && { step: loop.step, tail: loop.tail },
  };
  if (directives.length > 0) applyDirectives(document, directives, mark, faults);
  return document;
}

/** Adds what the directives say to an export's document. */
function applyDirectives(
  document: DocumentExport,
  directives: readonly Directive[],
  mark: Mark,
  faults: SourceFaults,
): void {
  const repeated = (span: Span, what: string): void => {
    faults.add({ severity: 'error', span, message: `${what} is given twice`, hint: 'remove one' });
  };
  const indexes = new Map(document.args.map(({ name }, index) => [name, index]));
  const withArg = (
    name: Phrase,
    key: 'size' | 'shape' | 'stride' | 'inplace' | 'default',
    set: (arg: DocumentArg, at: Path) => void,
  ): void => {
    const index = indexes.get(name.text) ?? -1;
    const arg = document.args[index];
    if (!arg) {
      const message = `${quote(document.name)} has no parameter ${quote(name.text)}`;
      const hint = suggest(name.text, [...indexes.keys()]);
      faults.add({ severity: 'error', span: name, message, hint });
    } else if (arg[key] !== undefined) {
      repeated(name, `the ${key === 'inplace' ? '`@inplace`' : key} of ${quote(name.text)}`);
    } else {
      set(arg, ['args', index, key]);
    }
  };

  for (const directive of directives) {
    if (faults.isFull('error')) return;
    switch (directive.kind) {
      case 'size':
        for (const name of directive.params) {
          withArg(name, 'size', (arg, at) => {
            mark(at, name);
            const declared = mark([...at, 'declared'], directive.elements);
            arg.size = declared === 'unknown' ? { unknown: 'declared' } : { declared };
          });
        }
        break;
      case 'shape':
        for (const name of directive.params) {
          withArg(name, 'shape', (arg, at) => {
            mark(at, name);
            arg.shape = directive.axes.map((axis, index) => mark([...at, index], axis));
          });
        }
        break;
      case 'stride':
        for (const name of directive.params) {
          withArg(name, 'stride', (arg, at) => {
            arg.stride = mark(at, directive.stride);
          });
        }
        break;
      case 'inplace':
        withArg(directive.written, 'inplace', (arg, at) => {
          arg.inplace = mark(at, directive.input);
        });
        break;
      case 'default':
        withArg(directive.param, 'default', (arg, at) => {
          arg.default = mark(at, directive.value);
        });
        break;
      case 'require': {
        const requires = (document.requires ??= []);
        requires.push(mark(['requires', requires.length], directive.comparison));
        break;
      }
      case 'backward':
        if (document.backward) repeated(directive.span, '`@backward`');
        document.backward = mark(['backward'], directive.name);
        break;
      case 'parallel':
        if (document.parallel) repeated(directive.span, '`@parallel`');
        document.parallel = { reduction: directive.reduction };
        break;
      case 'unchecked':
        if (document.guard) repeated(directive.span, '`@unchecked`');
        // The analysis of the body says whether there are such calls.
        document.guard = { calls: 'all', missing: 'unchecked' };
        break;
      case 'fastmath':
        // Like the body, it changes the code and not the interface.
        break;
    }
  }
}
