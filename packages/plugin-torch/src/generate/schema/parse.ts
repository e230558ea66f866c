import { failure, LIMITS, quote, suggest } from '@ea/core';
import {
  BASE_TYPES,
  type Alias,
  type Schema,
  type SchemaArgument,
  type SchemaReturn,
  type SchemaType,
} from './model';

const NAME = /[A-Za-z_]\w*/y;
const DEFAULT = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\[[^[\]]*\]|[\w.+-]+/y;

/** Reads a schema, or throws an error that says what was expected, and where. */
export function parseSchema(text: string): Schema {
  return new Parser(text).schema();
}

class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  schema(): Schema {
    let name = this.expect(NAME, "the operator's name");
    // A namespace is the library's business.
    if (this.take(/::/y)) name = this.expect(NAME, "the operator's name");
    const overload = this.take(/\./y) && this.expect(NAME, "an overload's name");
    const args = this.args();
    this.expect(/->/y, '`->`');
    const returns = this.take(/\(/y) ? this.list(() => this.result()) : [this.result()];
    this.expect(/$/y, 'the end');
    return { name, overload, args, returns };
  }

  private args(): SchemaArgument[] {
    this.expect(/\(/y, '`(`');
    const names = new Set<string>();
    let [keywordOnly, defaulted] = [false, false];
    return this.list(() => {
      if (!keywordOnly && this.take(/\*\s*,/y)) keywordOnly = true;
      const type = this.type();
      const name = this.expect(NAME, "an argument's name");
      if (names.has(name)) this.fail(`${quote(name)} is there twice`);
      names.add(name);
      const value = this.take(/=/y) && this.expect(DEFAULT, 'a default');
      if (defaulted && value === undefined && !keywordOnly) {
        this.fail(`${quote(name)} has no default, but follows an argument that has`);
      }
      defaulted = value !== undefined;
      return { name, type, default: value, keywordOnly };
    });
  }

  private result(): SchemaReturn {
    return { type: this.type(), name: this.take(NAME) };
  }

  private type(): SchemaType {
    const word = this.expect(NAME, 'a type');
    const name = BASE_TYPES.find((each) => each === word);
    if (!name) this.fail(`${quote(word)} is not a type`, suggest(word, BASE_TYPES));
    let type: SchemaType = { kind: 'base', name, alias: this.alias() };
    for (let depth = 0; ; depth++) {
      if (depth > LIMITS.typeDepth)
        this.fail(`a type is nested more than ${LIMITS.typeDepth} deep`);
      if (this.take(/\?/y)) {
        type = { kind: 'optional', of: type };
      } else if (this.take(/\[/y)) {
        const size = this.take(/\d{1,9}/y);
        this.expect(/\]/y, '`]`');
        type = {
          kind: 'list',
          of: type,
          size: size ? Number(size) : undefined,
          alias: this.alias(),
        };
      } else {
        return type;
      }
    }
  }

  private alias(): Alias | undefined {
    if (this.take(/!/y)) return { written: true };
    if (!this.take(/\(/y)) return undefined;
    const alias = { set: this.expect(NAME, 'an alias set'), written: !!this.take(/!/y) };
    this.expect(/\)/y, '`)`');
    return alias;
  }

  /** Items between commas, and the closing parenthesis. */
  private list<Item>(item: () => Item): Item[] {
    if (this.take(/\)/y)) return [];
    const items = [item()];
    while (this.take(/,/y)) items.push(item());
    this.expect(/\)/y, '`,` or `)`');
    return items;
  }

  private take(pattern: RegExp): string | undefined {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private expect(pattern: RegExp, what: string): string {
    const found = this.take(pattern);
    if (found !== undefined) return found;
    const rest = this.text.slice(this.at);
    return this.fail(`expected ${what}, but found ${rest ? quote(rest) : 'the end'}`);
  }

  private fail(message: string, hint?: string): never {
    throw failure(`cannot read the schema ${quote(this.text)}: ${message}`, { hint });
  }
}
