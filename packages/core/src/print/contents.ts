// The list of its functions that a generated module opens with.
import { formatLiteral, type Literal } from '../model/module';
import type { ElementType, Form, ModulePlan } from '../plan/plan';
import { wrap } from './text';

/** A function's signature. `open` ends with the bracket before the parameters. */
export interface Listed {
  readonly open: string;
  readonly params: readonly string[];
  readonly close: string;
}

const INDENT = '    ';

/** A line for each function, or several where `width` needs that. The later ones are indented. */
export function listFunctions(functions: readonly Listed[], width: number): string[] {
  return functions.flatMap(({ open, params, close }) => {
    const lines: string[] = [];
    let line = params.length > 0 ? open : open + close;
    for (const [index, param] of params.entries()) {
      const text = param + (index < params.length - 1 ? ',' : close);
      const joined = index > 0 ? `${line} ${text}` : line + text;
      if (joined.length > width) lines.push(line);
      line = joined.length > width ? INDENT + text : joined;
    }
    return [...lines, line];
  });
}

/** The same under a title, for a comment that has no markup. Nothing, if there is no function. */
export function functionSection(functions: readonly Listed[], width: number): string[] {
  const lines = listFunctions(functions, width - INDENT.length).map((line) => INDENT + line);
  return lines.length > 0 ? ['Functions:', ...lines] : [];
}

/** A sentence on the exports that have no wrapper, if there are any. `place` holds the raw functions. */
export function rawOnlyNote({ exports }: ModulePlan, place: string, width: number): string[] {
  const names = exports.flatMap(({ kind, name }) => (kind === 'raw' ? `\`${name}\`` : []));
  if (names.length === 0) return [];
  return wrap(`Only in \`${place}\`, with no checks: ${names.join(', ')}.`, width);
}

export interface FormSpelling {
  readonly param: (name: string) => string;
  readonly struct: (name: string) => string;
  readonly literal?: (value: Literal) => string;
}

/**
 * A signature in the kernel's own types, for a language whose types would not tell `f32` from
 * `f64`: `scale(x: f32[], y: mut f32[], by: f32 = 2) -> i32`.
 */
export function plainSignature(name: string, form: Form, spell: FormSpelling): Listed {
  const { literal = formatLiteral } = spell;
  const item = (element: ElementType): string =>
    element.kind === 'struct' ? spell.struct(element.name) : element.name;
  const params = form.params.map((param) => {
    const type =
      param.kind === 'array'
        ? `${param.access === 'read' ? '' : 'mut '}${item(param.element)}[]`
        : `${param.type}${param.default === undefined ? '' : ` = ${literal(param.default)}`}`;
    return `${spell.param(param.name)}: ${type}`;
  });
  const results = form.results
    .map((each) =>
      each.kind === 'returned' ? each.type : `${item(each.element)}${each.scalar ? '' : '[]'}`,
    )
    .join(', ');
  const returns = results && ` -> ${form.results.length > 1 ? `(${results})` : results}`;
  return { open: `${name}(`, params, close: `)${returns}` };
}
