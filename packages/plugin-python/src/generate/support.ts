import type { Helper } from '@ea/core';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../root';
import { recordHelpers } from './faults';
import { printWords } from './words';

/** A name that an import statement binds. */
export interface Import {
  readonly name: string;
  readonly module: string;
  /** What `from <module> import` takes from it. */
  readonly member?: string;
}

export interface PythonHelper extends Helper {
  readonly text: string;
}

/** Python files cut into their top-level pieces, so that a binding can take those that it uses. */
export interface Support {
  readonly imports: readonly Import[];
  readonly helpers: readonly PythonHelper[];
}

/**
 * Reads support files. Their top level holds a docstring, imports of one line each, and helpers
 * that define one name each. A name imported with a leading `_` is another support file's helper.
 */
export function readSupport(...paths: string[]): Support {
  const imports: Import[] = [];
  const helpers: PythonHelper[] = [];
  for (const path of paths) {
    const source = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
    for (const text of source.trim().split(/\n\n+(?=\S)/)) {
      const name = /^(?:(?:def|class) (?=\w))?(\w+)(?=[(:]| =)/m.exec(text)?.[1];
      if (/^(import|from) /.test(text)) imports.push(...text.split('\n').flatMap(parseImport));
      else if (name && !text.startsWith('"""')) helpers.push(helperOf(name, text));
    }
  }
  return { imports: imports.filter(({ name }) => !name.startsWith('_')), helpers };
}

let own: Support | undefined;

/** This package's support code: the loaders, the checks on arguments, threads, reloads and faults. */
export function pythonSupport(): Support {
  const files = [
    'library.py',
    'scalars.py',
    'foreign.py',
    'arrays.py',
    'orders.py',
    'broadcasts.py',
    'native.py',
    'workers.py',
    'threads.py',
    'views.py',
    'rows.py',
    'stacks.py',
    'reloads.py',
  ];
  own ??= readSupport(...files.map((file) => join(ROOT, 'support', file)));
  const namespace = { name: 'SimpleNamespace', module: 'types', member: 'SimpleNamespace' };
  const printed = Object.entries(recordHelpers()).map(([name, text]) => helperOf(name, text));
  const helpers = own.helpers.map((each) =>
    each.name === '_WORDS' ? helperOf(each.name, printWords()) : each,
  );
  return { helpers: [...helpers, ...printed], imports: [...own.imports, namespace] };
}

/** Most helpers are not asked for, so what one uses is found only if it is. */
function helperOf(name: string, text: string): PythonHelper {
  let uses: string[] | undefined;
  return {
    name,
    text,
    get uses(): string[] {
      return (uses ??= namesIn(text));
    },
  };
}

function parseImport(line: string): Import[] {
  const [keyword, module = '', , ...rest] = line.split(/,? /);
  if (keyword === 'from') return rest.map((member) => ({ name: member, module, member }));
  return [{ name: rest[0] ?? module, module }];
}

const TOKEN = new RegExp(
  [
    String.raw`#.*|"""[^]*?"""`,
    String.raw`(?<=TypeVar\(")(?<variable>\w+)"`,
    String.raw`\bf"(?<template>(?:[^"\\]|\\.)*)"`,
    String.raw`(?<!TypeVar\()"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`,
    // Neither an attribute nor a keyword argument is looked up in the module.
    String.raw`(?<![\w.])(?<name>[A-Za-z_]\w*)\b(?!=[^=])`,
  ].join('|'),
  'g',
);

/** Python code with each name that it may look up in its module replaced. */
export function replaceNames(code: string, replace: (name: string) => string): string {
  return code.replace(TOKEN, (token, variable?: string, template?: string, name?: string) => {
    if (name) return replace(name);
    if (variable) return `${replace(variable)}"`;
    if (!template) return token;
    return `f"${template.replace(/\{[^}!]*/g, (field) => replaceNames(field, replace))}"`;
  });
}

function namesIn(code: string): string[] {
  const names = new Set<string>();
  replaceNames(code, (name) => {
    names.add(name);
    return name;
  });
  return [...names];
}
