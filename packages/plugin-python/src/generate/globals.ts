import { helpersFor, indented, Namer, separated, type Code } from '@ea/core';
import { replaceNames, type Import, type Support } from './support';
import { isReserved } from './syntax';

/** Those that generated or support code may use. A test finds any that is missing. */
const BUILTINS: ReadonlySet<string> = new Set(
  `AttributeError BaseException BufferError Exception FileNotFoundError ImportError IndexError KeyError NotImplementedError OSError
  OverflowError RecursionError RuntimeError RuntimeWarning TypeError ValueError ZeroDivisionError
  abs all any bool bytearray bytes callable dict divmod enumerate float getattr globals hasattr id int isinstance iter len list
  map max memoryview min next object print range slice sorted staticmethod str sum tuple type zip`.split(
    /\s+/,
  ),
);

const THIRD_PARTY = /^(numpy|torch)\b/;

/** As isort orders names that start with `_`: the constants, and then the rest in any case. */
function inImportOrder(first: string, second: string): number {
  const keyOf = (name: string): string => `${/[a-z]/.test(name) ? 1 : 0}${name.toLowerCase()}`;
  return keyOf(first) < keyOf(second) ? -1 : 1;
}

/**
 * The names that a generated module takes from elsewhere: builtins, imports and support helpers.
 * Asking for one records it, so the module holds only what it uses. Where the user has the same
 * name, anywhere in the module, ours is spelled another way.
 */
export class Globals {
  private readonly namer: Namer;
  private readonly imports: ReadonlyMap<string, Import>;
  private readonly known: ReadonlySet<string>;
  private readonly used = new Map<string, string>();

  /** `visible` are all the identifiers that stand for something of the user's, in any scope. */
  constructor(
    visible: Iterable<string>,
    private readonly support: Support,
  ) {
    const imports = [...support.imports, { name: 'builtins', module: 'builtins' }];
    this.imports = new Map(imports.map((each) => [each.name, each]));
    const helpers = support.helpers.map(({ name }) => name);
    this.known = new Set([...BUILTINS, ...this.imports.keys(), ...helpers]);
    this.namer = new Namer(visible, isReserved);
  }

  /** The spelling of a builtin, an import, a helper, or a global of the generated code's own. */
  use(name: string): string {
    let spelling = this.used.get(name);
    if (spelling === undefined) {
      const shadowed = BUILTINS.has(name) && this.namer.has(name);
      spelling = shadowed ? `${this.use('builtins')}.${name}` : this.namer.fresh(name);
      this.used.set(name, spelling);
    }
    return spelling;
  }

  /** Python code, in which every builtin, import and helper is spelled as `use` spells it. */
  code(text: string): string {
    return replaceNames(text, (name) => (this.known.has(name) ? this.use(name) : name));
  }

  /** The imports and the helpers. Call it last, when all else has been printed. */
  preamble(): { imports: Code; helpers: Code } {
    const helpers = helpersFor(this.used.keys(), this.support.helpers).map(({ text }) =>
      this.code(text).split('\n'),
    );
    return { imports: separated(this.importGroups()), helpers: separated(helpers, ['', '']) };
  }

  /** The helpers that have been asked for by name. */
  usedHelpers(): string[] {
    return this.support.helpers.map(({ name }) => name).filter((name) => this.used.has(name));
  }

  /** In place of `preamble`, where the helpers are imported from another module. */
  importsWith(shared: string): Code {
    const helpers = this.usedHelpers().sort(inImportOrder);
    const plain = helpers.filter((name) => name === this.use(name));
    // isort gives each alias a statement of its own, and orders statements by their first names.
    const statements = helpers.map((name): Code => {
      if (!plain.includes(name)) return `from ${shared} import ${name} as ${this.use(name)}`;
      return (
        name === plain[0] && [
          `from ${shared} import (`,
          indented(plain.map((each) => `${each},`)),
          ')',
        ]
      );
    });
    return separated([...this.importGroups(), statements]);
  }

  private importGroups(): string[][] {
    const imports = [...this.imports.values()].filter(({ name }) => this.used.has(name));
    return [false, true].map((thirdParty) =>
      this.printImports(imports.filter(({ module }) => THIRD_PARTY.test(module) === thirdParty)),
    );
  }

  private printImports(imports: readonly Import[]): string[] {
    const aliased = (original: string, name: string): string =>
      original === this.use(name) ? original : `${original} as ${this.use(name)}`;
    const plain: string[] = [];
    const members = new Map<string, string[]>();
    for (const { name, module, member } of imports) {
      if (member) members.set(module, [...(members.get(module) ?? []), aliased(member, name)]);
      else plain.push(`import ${aliased(module, name)}`);
    }
    // isort gives each alias a statement of its own.
    const from = [...members].flatMap(([module, names]) => {
      const own = names.filter((name) => !name.includes(' as ')).sort();
      const lists = [own.join(', '), ...names.filter((name) => !own.includes(name))];
      return lists.filter(Boolean).map((list) => `from ${module} import ${list}`);
    });
    return [...plain.sort(), ...from.sort()];
  }
}
