import { isAbsolute, relative, sep } from 'node:path';
import { withAdvice, type Remark } from '../../model/diagnostic';

const COMMANDS = { error: 'error', warning: 'warning', note: 'notice' };

/** The line by which a step of GitHub Actions annotates a file. */
export function asWorkflowCommand(remark: Remark): string {
  const { severity, file, excerpt } = remark;
  const place = {
    file: file && inRepository(file),
    line: excerpt?.line,
    col: excerpt?.column,
    endColumn: excerpt && excerpt.column + excerpt.length - 1,
  };
  const properties = Object.entries(place)
    .flatMap(([name, value]) => (value ? `${name}=${escape(String(value), /[%\r\n:,]/g)}` : []))
    .join();
  const head = [COMMANDS[severity], properties].join(' ').trimEnd();
  return `::${head}::${escape(withAdvice(remark), /[%\r\n]/g)}`;
}

/** GitHub reads a path from the repository's root, whichever folder the step runs in. */
function inRepository(file: string): string {
  const inside = relative(process.env.GITHUB_WORKSPACE ?? '.', file);
  return inside.startsWith(`..${sep}`) || isAbsolute(inside) ? file : inside.replaceAll(sep, '/');
}

function escape(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}
