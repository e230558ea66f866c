/** What a snapshot promises: each line with the declaration, or each value with the path, that holds it. */
function promisesOf(file: string, text: string): string[] {
  if (file.endsWith('.options.txt')) return leavesOf(JSON.parse(text), '');
  let holder = '';
  return text
    .split('\n')
    .filter((line) => line !== '')
    .map((line) => (/^[\s}]/.test(line) ? `${holder} > ${line.trim()}` : (holder = line)));
}

function leavesOf(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => leavesOf(each, `${path}[]`));
  if (typeof value !== 'object' || value === null) return [`${path} = ${JSON.stringify(value)}`];
  return [
    path,
    ...Object.entries(value).flatMap(([key, each]) => leavesOf(each, `${path}/${key}`)),
  ];
}

/** What the released snapshot `file` has, and the present one lacks. */
export function lostFrom(file: string, released: string, present: string): string[] {
  const kept = new Set(promisesOf(file, present));
  return promisesOf(file, released).filter((each) => !kept.has(each));
}
