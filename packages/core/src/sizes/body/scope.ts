import { quote } from '../../model/diagnostic';
import { LIMITS } from '../../model/limits';
import { parseType, type Type } from '../../model/types';
import type { ConstantSyntax } from '../../source/syntax';
import type { Phrase, Token } from '../../source/tokens';
import { Unprovable, type Slot, type Term } from './syntax';

/**
 * Resolves names while a body is read. The compiler has one scope for a whole function, so a `let`
 * hides an outer variable even after its block has closed. A body that leans on that is refused.
 */
export class Scope {
  private readonly latest = new Map<string, { slot: Slot; block: object }>();
  private readonly open: object[] = [{}];
  private depth = 0;

  constructor(private readonly constants: ReadonlyMap<string, ConstantSyntax>) {}

  declare(name: Token, type: Type): Slot {
    if (this.constants.has(name.text)) {
      throw new Unprovable(`${quote(name.text)} is both a constant and a variable`, name);
    }
    const slot = { name: name.text, type };
    this.latest.set(name.text, { slot, block: this.open.at(-1) ?? {} });
    return slot;
  }

  slot(name: Token): Slot {
    const found = this.latest.get(name.text);
    if (!found) throw new Unprovable(`${quote(name.text)} is not understood`, name);
    if (this.open.includes(found.block)) return found.slot;
    throw new Unprovable(`${quote(name.text)} is used after the block that last declared it`, name);
  }

  term(name: Token): Term {
    const { start, end } = name;
    const constant = this.constants.get(name.text);
    if (!constant) return variable(this.slot(name), name);
    const leads = typeOf(constant.type);
    return typeof constant.value === 'bigint' && /^[iu]/.test(constant.type.text)
      ? { kind: 'integer', value: constant.value, leads, start, end }
      : { kind: 'float', leads, start, end };
  }

  block<Result>(at: Token, parse: () => Result): Result {
    this.open.push({});
    const result = this.nested(at, parse);
    this.open.pop();
    return result;
  }

  nested<Result>(at: Token, parse: () => Result): Result {
    if (++this.depth > LIMITS.expressionDepth) throw new Unprovable('it is nested too deep', at);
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
