import { quote } from '../model/diagnostic';
import { LIMITS } from '../model/limits';
import { parseType, type Type } from '../model/types';
import type { ConstantSyntax } from '../source/syntax';
import type { Phrase, Token } from '../source/tokens';
import { Unprovable, type Flaw, type Slot, type Term } from './syntax';

interface Declared {
  readonly slot: Slot;
  readonly block: object;
  /** What the name meant before. */
  readonly hides?: Declared;
  /** The compiler takes the name for a variable of a `foreach` that has ended. */
  readonly mistaken?: boolean;
}

const TOO_DEEP = 'it is nested too deep';

/**
 * Resolves names while a body is read. The compiler has one scope for a whole function, so a `let`
 * hides an outer variable even after its block has closed. A body that leans on that is obscure.
 */
export class Scope {
  /** The first reason why no proof can follow the body. */
  obscure?: Unprovable;
  readonly flaws: Flaw[] = [];
  readonly hidings: Token[] = [];
  private latest = new Map<string, Declared>();
  private readonly open: object[] = [{}];
  private depth = 0;

  constructor(private readonly constants: ReadonlyMap<string, ConstantSyntax>) {}

  declare(name: Token, type: Type): Slot {
    if (this.constants.has(name.text)) {
      this.obscure ??= new Unprovable(
        `${quote(name.text)} is both a constant and a variable`,
        name,
      );
    }
    const slot = { name: name.text, type };
    const before = this.latest.get(name.text);
    const hides = before && this.open.includes(before.block) ? before : before?.hides;
    this.latest.set(name.text, { slot, block: this.open.at(-1) ?? {}, hides });
    return slot;
  }

  slot(name: Token): Slot {
    const found = this.latest.get(name.text);
    if (!found) throw new Unprovable(`${quote(name.text)} is not understood`, name);
    if (!this.open.includes(found.block)) {
      const reason = `${quote(name.text)} is used after the block that last declared it`;
      this.obscure ??= new Unprovable(reason, name);
      if (found.hides && this.open.includes(found.hides.block)) this.hidings.push(name);
    }
    if (found.mistaken) this.flaws.push({ kind: 'name', start: name.start, end: name.end });
    return found.slot;
  }

  term(name: Token): Term {
    const { text, start, end } = name;
    const constant = this.constants.get(name.text);
    if (!constant) return variable(this.slot(name), name);
    const leads = typeOf(constant.type);
    return typeof constant.value === 'bigint' && /^[iu]/.test(constant.type.text)
      ? { kind: 'integer', value: constant.value, constant: text, leads, start, end }
      : { kind: 'float', text, constant: text, leads, start, end };
  }

  block<Result>(at: Token, parse: () => Result): Result {
    this.open.push({});
    const result = this.nested(at, parse);
    this.open.pop();
    return result;
  }

  /** Reads a `foreach`, whose variables are its own: after it, each name means what it did. */
  apart<Result>(at: Token, parse: () => Result): Result {
    const before = new Map(this.latest);
    const result = this.block(at, parse);
    for (const [name, declared] of before) {
      if (this.latest.get(name) !== declared)
        this.latest.set(name, { ...declared, mistaken: true });
    }
    return result;
  }

  /** Reads text that the compiler makes no code of, so that its names hide nothing afterwards. */
  dropped<Result>(parse: () => Result): Result {
    const before = new Map(this.latest);
    const result = parse();
    this.latest = before;
    return result;
  }

  nested<Result>(at: Token, parse: () => Result): Result {
    if (++this.depth > LIMITS.expressionDepth) {
      this.obscure ??= new Unprovable(TOO_DEEP, at);
      if (this.depth > LIMITS.bodyDepth) throw new Unprovable(TOO_DEEP, at);
    }
    const result = parse();
    this.depth--;
    return result;
  }
}

export function variable(slot: Slot, { start, end }: Pick<Term, 'start' | 'end'>): Term {
  return { kind: 'variable', slot, leads: slot.type, start, end };
}

export function typeOf(phrase: Phrase): Type {
  const type = parseType(phrase.text);
  if (!type) throw new Unprovable(`the type ${quote(phrase.text)} is not understood`, phrase);
  return type;
}
