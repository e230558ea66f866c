import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, type Workspace } from './workspace';

/**
 * Does as one section of a page in `docs` says, and returns what was printed. Each line of a `sh`
 * block is a command, with `$NAME` for a variable. Any other block is a file, named in its first line.
 */
export async function follow(
  workspace: Workspace,
  page: string,
  heading: string,
  variables: Readonly<Record<string, string>> = {},
): Promise<string> {
  const sections = readFileSync(join(REPOSITORY, 'docs', page), 'utf8').split(/^##+ /m);
  const section = sections.find((each) => each.startsWith(`${heading}\n`)) ?? '';
  const blocks = [...section.matchAll(/^```(\w+)\n(.*?)^```$/gms)];
  if (blocks.length === 0) throw new Error(`${page} has no commands under "${heading}"`);

  let printed = '';
  for (const [, language, text = ''] of blocks) {
    if (language !== 'sh') {
      workspace.write({ [/^\S+ (\S+)/.exec(text)?.[1] ?? '']: text });
      continue;
    }
    for (const line of text.trim().split('\n')) {
      const [program = '', ...args] = wordsOf(line).map((word) =>
        word.replace(/\$(\w+)/g, (whole, name: string) => variables[name] ?? whole),
      );
      printed += await workspace.run(program, ...args);
    }
  }
  return printed;
}

function wordsOf(line: string): string[] {
  const words = line.replace(/\s+# .*/, '').match(/"[^"]*"|\S+/g) ?? [];
  return words.map((word) => word.replaceAll('"', ''));
}
