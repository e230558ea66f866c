import { accessOf, mayTrap, type Access } from '../../body/operations';
import { precedenceOf } from '../../body/parse-term';
import type { Term, TermOf } from '../../body/syntax';
import { chainOf } from '../../body/traverse';
import { isLogical } from '../../body/typing';
import { canDeclare, primitive } from '../../body/vectors';
import { RECORD } from '../../model/twins';
import { formatType, type Type } from '../../model/types';
import {
  constantName,
  functionName,
  pointerIn,
  type Frame,
  type Pointer,
  type Pure,
} from './frame';
import { asIndex, guardAccess, guardDivision } from './guards';
import { arrayFieldName, fieldName } from './helpers';

/** An element or a field. Given the guard's turn, it says how to reach it. */
type Place = () => { readonly text: string; readonly arrayField?: string };

/**
 * Takes terms apart. Each load, call and guard becomes a line, in the order in which the compiler
 * would evaluate it, and what is left only computes.
 */
export class Terms {
  constructor(
    private readonly frame: Frame,
    /** Whether an access or a division is known to be safe. */
    private readonly isSafe: (site: Term) => boolean,
  ) {}

  value(term: Term): Pure {
    switch (term.kind) {
      case 'integer':
        return { text: term.constant ? constantName(term.constant) : String(term.value) };
      case 'float':
        return { text: term.constant ? constantName(term.constant) : term.text };
      case 'opaque':
        return { text: term.text ?? 'false' };
      case 'variable':
        return this.named(this.frame.variable(term.slot), term.type);
      case 'not':
      case 'negate':
        return { text: (term.kind === 'not' ? '!' : '-') + within(this.value(term.operand)) };
      case 'binary': {
        const { first, links } = chainOf(term);
        const start = this.operand(first, links[0] ?? term);
        return links.reduce((left, link) => this.binary(left, link), start);
      }
      case 'call':
        return term.intrinsic ? this.intrinsic(term) : this.call(term);
      case 'index':
      case 'field':
        return this.read(term);
      case 'vector': {
        const parts = term.parts.map((part) => this.value(part).text);
        return { text: `[${parts.join(', ')}]${term.type ? formatType(term.type) : ''}` };
      }
      case 'struct':
        return this.struct(term);
    }
  }

  /** The value of a term that is assigned to a variable of this type. */
  assigned(term: Term, type: Type | undefined): Pure {
    const [part] = term.kind === 'call' && term.intrinsic === 'splat' ? term.args : [];
    if (!part || !canDeclare(type)) return this.value(term);
    return { text: `${this.frame.file.helpers.splat(type)}(${this.value(part).text})` };
  }

  write(target: TermOf<'index' | 'field'>, term: Term): void {
    const place = this.place(target);
    const value = this.value(term);
    const { text, arrayField } = place();
    this.frame.add(`${text} = ${value.text}`);
    if (arrayField) this.frame.add(`${arrayField} = ${value.array ?? 0}`);
  }

  private named(variable: string, type: Type | undefined): Pure {
    return type?.kind === 'pointer' ? pointerIn(variable) : { text: variable };
  }

  /** Puts a load or a call in a variable now, so that nothing later can change it. */
  private settle(type: Type | undefined, value: Pure): Pure {
    if (!canDeclare(type)) return value;
    const variable = this.frame.hold(type, value);
    return { ...this.named(variable, type), text: this.frame.file.helpers.opaque(variable, type) };
  }

  private pointer(term: Term): Pointer {
    const value = this.value(term);
    const isVariable = term.kind === 'variable' || !term.type;
    return pointerIn(isVariable ? value.text : this.frame.hold(term.type, value, 'pointer'));
  }

  /** The guard of a division assigns its operands to variables. */
  private operand(term: Term, of: TermOf<'binary'>): Pure {
    return mayTrap(of) ? this.assigned(term, of.hint) : this.value(term);
  }

  private binary(left: Pure, link: TermOf<'binary'>): Pure {
    const { frame } = this;
    const { operator } = link;
    const precedence = precedenceOf(operator);
    const { lines, result: right } = frame.capture(() => this.operand(link.right, link));
    if (isLogical(link) && lines.length > 0) {
      const truth = frame.hold(primitive('bool'), left, 'truth');
      frame.add(`if ${operator === '&&' ? '' : '!'}${truth} {`);
      frame.append(lines);
      frame.add(`${truth} = ${right.text}`, '}');
      return { text: truth };
    }
    frame.append(lines);
    if (mayTrap(link) && !this.isSafe(link)) guardDivision(frame, link, left, right);
    // Comparisons do not chain.
    const leftmost = precedence === precedenceOf('==') ? precedence + 1 : precedence;
    return {
      text: `${within(left, leftmost)} ${operator} ${within(right, precedence + 1)}`,
      precedence,
    };
  }

  private read(term: TermOf<'index' | 'field'>): Pure {
    const { text, arrayField } = this.place(term)();
    const value = { text, array: term.type?.kind === 'pointer' ? (arrayField ?? '0') : undefined };
    const inMemory = accessOf(term) ?? (term.kind === 'field' && accessOf(term.object));
    return inMemory ? this.settle(term.type, value) : value;
  }

  private place(term: TermOf<'index' | 'field'>): Place {
    const owner = this.owner(term);
    if (term.kind === 'index') return () => ({ text: owner() });
    return () => {
      const struct = owner();
      const arrayField = term.type?.kind === 'pointer' && `${struct}.${arrayFieldName(term.name)}`;
      return { text: `${struct}.${fieldName(term.name)}`, arrayField: arrayField || undefined };
    };
  }

  /** The element that the term is, or that holds its field. */
  private owner(term: TermOf<'index' | 'field'>): () => string {
    const access = accessOf(term);
    if (access) {
      const pointer = this.pointer(access.pointer);
      const index = access.index ? this.value(access.index) : { text: '0' };
      return () => `${pointer.text}[${this.checked(term, access, pointer, index)}]`;
    }
    const { object } = term;
    if (term.kind === 'field' && object.kind === 'index') return this.owner(object);
    const whole = this.value(object);
    const name =
      object.kind === 'variable' || !object.type ? whole.text : this.frame.hold(object.type, whole);
    const lane = term.kind === 'index' ? `[${this.value(term.index).text}]` : '';
    return () => name + lane;
  }

  private checked(site: Term, access: Access, pointer: Pointer, index: Pure, count?: Pure): string {
    return this.isSafe(site)
      ? index.text
      : guardAccess(this.frame, site, access, { pointer, index, count });
  }

  private intrinsic(term: TermOf<'call'>): Pure {
    const access = accessOf(term);
    const call = (name: string, args: readonly string[]): Pure => ({
      text: `${name}(${args.join(', ')})`,
    });
    if (!access?.index)
      return call(
        term.name,
        term.args.map((arg) => this.value(arg).text),
      );

    const pointer = this.pointer(access.pointer);
    const index = this.value(access.index);
    const rest = term.args.slice(2).map((arg) => this.value(arg));
    const count = access.vector?.count && rest.at(-1);
    const at = this.checked(term, access, pointer, index, count);
    const plain = call(term.name, [pointer.text, at, ...rest.map(({ text }) => text)]);
    const { type } = term;
    if (term.intrinsic !== 'load' || !canDeclare(type)) return this.settle(type, plain);
    if (!count) return this.settle(type, call(`load_${formatType(type)}`, [pointer.text, at]));
    const masked = this.frame.file.helpers.loadMasked(type, access.pointer.type ?? type);
    const args = [pointer.text, asIndex(access.index, index), `to_i32(${count.text})`];
    return this.settle(type, call(masked, args));
  }

  private call({ name, args, type }: TermOf<'call'>): Pure {
    const { frame } = this;
    const texts = args
      .map((arg) => this.value(arg))
      .flatMap(({ text, array }) => [text, array ?? []].flat());
    const text = `${functionName(name)}(${[...texts, 'record', 'left'].join(', ')})`;
    const variable = type && frame.hold(type, { text }, 'result');
    if (!variable) frame.add(text);
    frame.add(`if to_i32(record[${RECORD.fault}]) != 0 ${frame.leave}`);
    if (!variable) return { text: '0' };
    if (type.kind !== 'pointer') return { text: frame.file.helpers.opaque(variable, type) };
    frame.bindArray(variable, `to_i32(record[${RECORD.array}])`);
    return pointerIn(variable);
  }

  private struct({ name, parts }: TermOf<'struct'>): Pure {
    const { program, helpers } = this.frame.file;
    const values = new Map(Array.from(parts, ([field, part]) => [field, this.value(part)]));
    const struct = program.structs.get(name) ?? { name, fields: [] };
    const args = struct.fields.flatMap((field) => {
      const { text = '0', array } = values.get(field.name) ?? {};
      return [text, array ?? []].flat();
    });
    return { text: `${helpers.maker(struct)}(${args.join(', ')})` };
  }
}

/** The text, in parentheses if its operator binds less tightly than `least`. */
function within({ text, precedence }: Pure, least = Infinity): string {
  return precedence !== undefined && precedence < least ? `(${text})` : text;
}
