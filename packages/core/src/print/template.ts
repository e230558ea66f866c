import { indented, type Code, type Layout } from './code';

/**
 * A file's lines, with a value for each `$NAME`. One that is alone on its line may be any code, and
 * takes that line's indentation. A value is never searched for further names.
 */
export function fillTemplate(
  template: string,
  values: Readonly<Record<string, Code>>,
  { indent }: Layout,
): Code {
  const fill = (line: string): Code => {
    const block = /^ *\$([A-Z_]+)$/.exec(line)?.[1];
    if (block !== undefined && block in values) {
      return line.startsWith(indent) ? indented(fill(line.slice(indent.length))) : values[block];
    }
    return line.replace(/\$([A-Z_]+)/g, (_, name: string) => {
      const value = values[name];
      if (typeof value !== 'string') throw new Error(`the template needs a text for ${name}`);
      return value;
    });
  };
  return template.trimEnd().split(/\r?\n/).map(fill);
}
