import {
  C_LAYOUT,
  cFaultArray,
  cFaultFormats,
  cHelpersIn,
  cIf,
  cNamesIn,
  cPacked,
  cStringPieces,
  fillTemplate,
  helpersFor,
  indented,
  render,
  separated,
  type Code,
  type Formatted,
} from '@ea/core';
import { cIncludes, sharedC } from '@ea/core/toolchain';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../root';
import type { Names } from './names';

const PREFIX = /\beac_/g;

/** What `code` needs before it: the includes, `ea_error`, and the helpers that it uses. */
export function supportFor(code: Code, names: Names): Record<'includes' | 'code', Code> {
  const own = [read('support/checks.h'), read('support/state.h'), printFaults()];
  const helpers = [...sharedC(), ...own].flatMap((source) =>
    cHelpersIn(source.replace(PREFIX, names.helper('')), /\beac_\w+/),
  );
  const used = helpersFor(cNamesIn(code), helpers);
  const always = ['assert.h', 'stdbool.h', 'stddef.h', 'stdint.h'];
  return {
    includes: cIncludes([...always, ...used.flatMap((each) => each.includes)]),
    code: separated([
      read('support/error.h').trimEnd().split('\n'),
      ...used.map(({ lines }) => lines),
    ]),
  };
}

/** Returns from a function with the code for a kind of refusal or fault, and reports its message. */
export function printRefusal(refuse: string, error: string, kind: string, text: Formatted): Code {
  const pieces = cStringPieces(text.format);
  const [last = '""', code] = [pieces.pop(), `EA_ERROR_${kind.toUpperCase()}`];
  if (pieces.length === 0)
    return cPacked(`return ${refuse}(`, [error, code, last, ...text.args], ');');
  const end = `${[last, ...text.args].join(', ')});`;
  return [`return ${refuse}(`, indented(`${error}, ${code},`, pieces, end)];
}

/** A file of `templates`, as code. Its helpers get the names that they have in one module's header. */
export function fill(file: string, values: Readonly<Record<string, Code>>, names?: Names): Code {
  return fillTemplate(
    read(`templates/${file}.template`).replace(PREFIX, names?.helper('') ?? '$&'),
    values,
    C_LAYOUT,
  );
}

function read(file: string): string {
  return readFileSync(join(ROOT, file), 'utf8').replaceAll('\r\n', '\n');
}

function printFaults(): string {
  const cases = cFaultFormats().map(({ kind, condition, ...text }, index, all) => {
    const statement = printRefusal('eac_refuse', 'error', kind, text);
    return index < all.length - 1 ? cIf(condition, statement) : statement;
  });
  return render(fill('fault.h', { ARRAY: cFaultArray(), CASES: cases }), C_LAYOUT);
}
