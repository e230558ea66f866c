import { takesSign } from '../body/flaws';
import { accessOf, isSignSensitive, isUnsigned, mayTrap, type Access } from '../body/operations';
import { precedenceOf } from '../body/parse-term';
import type { Term, TermOf } from '../body/syntax';
import { chainOf } from '../body/traverse';
import { isLogical } from '../body/typing';
import { foldsBadly, mayExceed } from '../body/undefined';
import { canDeclare, hasLiteral, pointeeOf, primitive, shapeOf } from '../body/vectors';
import { RECORD } from '../model/twins';
import { byteSize, formatType, type Type } from '../model/types';
import { functionName, pointerIn, type Frame, type Pointer, type Pure } from './frame';
import { arrayFieldName, fieldName } from './helpers';
import { indexOf, numberOf, unsignedOperation, enclosed } from './numbers';
import { guardAccess, guardDivision, guardLane } from './twin/guards';
import { anyShift } from './twin/shifts';

/** An element or a field. Given the guard's turn, it says how to reach it. */
type Place = () => { readonly text: string; readonly arrayField?: string };

/**
 * Takes terms apart. Each load, call and guard becomes a line, in the order in which the compiler
 * would evaluate it, and what is left only computes. No type is left for the compiler to guess.
 */
export class Terms {
  constructor(
    private readonly frame: Frame,
    /** Whether an access, a division, a lane or a shift is known to be safe. */
    private readonly isSafe: (site: Term) => boolean,
  ) {}

  value(term: Term): Pure {
    switch (term.kind) {
      case 'integer':
      case 'float':
        return numberOf(this.frame, term);
      case 'opaque':
        return { text: term.text };
      case 'variable':
        return this.named(this.frame.variable(term.slot), term.type);
      case 'not':
        return { text: `!${enclosed(this.value(term.operand))}` };
      case 'negate':
        return term.operand.kind === 'integer' && !term.operand.constant
          ? numberOf(this.frame, { ...term.operand, value: -term.operand.value })
          : { text: `-${enclosed(this.value(term.operand))}` };
      case 'binary': {
        const { first, links } = chainOf(term);
        return links.reduce((left, link) => this.binary(left, link), this.value(first));
      }
      case 'call':
        return term.intrinsic ? this.intrinsic(term) : this.call(term);
      case 'index':
      case 'field':
        return this.read(term);
      case 'vector': {
        const parts = term.parts.map((part) => this.value(part).text);
        if (term.type && !hasLiteral(term.type))
          return call(this.frame.file.helpers.vector(term.type), parts);
        return { text: `[${parts.join(', ')}]${term.type ? formatType(term.type) : ''}` };
      }
      case 'struct':
        return this.struct(term);
    }
  }

  write(target: TermOf<'index' | 'field'>, term: Term): void {
    const place = this.place(target);
    const value = this.value(term);
    const { text, arrayField } = place();
    this.frame.add(`${text} = ${value.text}`);
    if (arrayField && this.frame.file.guarded)
      this.frame.add(`${arrayField} = ${value.array ?? 0}`);
  }

  private named(variable: string, type: Type | undefined): Pure {
    return type?.kind === 'pointer' ? pointerIn(variable) : { text: variable };
  }

  /** Puts a load or a call in a variable now, so that nothing later can change it. */
  private settle(type: Type | undefined, value: Pure): Pure {
    if (!canDeclare(type, this.frame.file.program.dialect)) return value;
    return this.named(this.frame.hold(type, value), type);
  }

  private pointer(term: Term): Pointer {
    const value = this.value(term);
    const isVariable = term.kind === 'variable' || !term.type;
    return pointerIn(isVariable ? value.text : this.frame.hold(term.type, value, 'pointer'));
  }

  private binary(left: Pure, link: TermOf<'binary'>): Pure {
    const { frame } = this;
    const { operator } = link;
    const { lines, result: right } = frame.capture(() => this.value(link.right));
    if (isLogical(link) && lines.length > 0) {
      const truth = frame.hold(primitive('bool'), left, 'truth');
      frame.add(`if ${operator === '&&' ? '' : '!'}${truth} {`);
      frame.append(lines);
      frame.add(`${truth} = ${right.text}`, '}');
      return { text: truth };
    }
    frame.append(lines);
    if (mayTrap(link) && !this.isSafe(link)) guardDivision(frame, link, left, right);
    if (mayExceed(link) && !this.isSafe(link))
      return anyShift(frame, link, right, (count) => this.operation(link, left, count));
    return this.operation(link, left, right);
  }

  private operation(link: TermOf<'binary'>, left: Pure, right: Pure): Pure {
    const { operator } = link;
    const precedence = precedenceOf(operator);
    if (isSignSensitive(link) && isUnsigned(link.left.type))
      return unsignedOperation(this.frame, link, left, right);
    // Comparisons do not chain.
    const leftmost = precedence === precedenceOf('==') ? precedence + 1 : precedence;
    return {
      text: `${enclosed(left, leftmost)} ${operator} ${enclosed(right, precedence + 1)}`,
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
    if (term.kind !== 'index') return () => name;
    const index = this.value(term.index);
    if (!mayExceed(term) || this.isSafe(term)) return () => `${name}[${index.text}]`;
    const { frame } = this;
    return () => `${name}[${guardLane(frame, term, indexOf(frame, term.index.type, index))}]`;
  }

  private checked(site: Term, access: Access, pointer: Pointer, index: Pure, count?: Pure): string {
    const at = { text: indexOf(this.frame, access.index?.type, index) };
    return this.isSafe(site)
      ? at.text
      : guardAccess(this.frame, site, access, { pointer, index: at, count });
  }

  private intrinsic(term: TermOf<'call'>): Pure {
    const { program, helpers } = this.frame.file;
    const { name, args, intrinsic, type } = term;
    const access = accessOf(term);
    if (access?.index) return this.access(term, access, access.index);

    const values = args.map((arg) => this.value(arg));
    const [first, from] = [values[0], args[0]?.type];
    const texts = values.map(({ text }) => text);
    if (intrinsic === 'splat' && canDeclare(type, program.dialect))
      return call(helpers.splat(type), texts);
    if (intrinsic === 'cast') {
      const element = pointeeOf(from);
      const bytes = element?.kind === 'primitive' ? byteSize(element.name) : 0;
      const array = this.frame.file.guarded ? helpers.cast(first?.array ?? '0', bytes) : '0';
      return { ...call(name, texts), array };
    }
    if (first && from && foldsBadly(term)) return call(name, [this.frame.hold(from, first)]);
    if (!first || !from || !takesSign(term) || !isUnsigned(from)) return call(name, texts);
    const wide = byteSize(shapeOf(from)?.element ?? 'u8') > 2 && canDeclare(from, program.dialect);
    return call(wide ? helpers.reduce(name, from) : name, [this.settle(from, first).text]);
  }

  private access(term: TermOf<'call'>, access: Access, indexTerm: Term): Pure {
    const { program, helpers } = this.frame.file;
    const pointer = this.pointer(access.pointer);
    const index = this.value(indexTerm);
    const rest = term.args.slice(2).map((arg) => this.value(arg));
    const count = access.vector?.count && rest.at(-1);
    const at = this.checked(term, access, pointer, index, count);
    const { type } = term;
    if (term.intrinsic === 'load' && canDeclare(type, program.dialect)) {
      const load = helpers.load(type, access.pointer.type ?? type, !!count);
      const args = [pointer.text, `to_i64(${at})`, ...(count ? [`to_i32(${count.text})`] : [])];
      const typed = call(term.name, [pointer.text, at]);
      return this.settle(type, /^load(_masked)?$/.test(term.name) ? call(load, args) : typed);
    }
    const args = [pointer.text, at, ...rest.map(({ text }) => text)];
    return this.settle(type, call(term.name, args));
  }

  private call({ name, args, type }: TermOf<'call'>): Pure {
    const { frame } = this;
    const { guarded } = frame.file;
    const texts = args.flatMap((arg) => this.spread(this.value(arg)));
    const value = call(functionName(name), guarded ? [...texts, 'record', 'left'] : texts);
    const variable = type && frame.hold(type, value, 'result');
    if (!variable) frame.add(value.text);
    if (guarded) frame.add(`if to_i32(record[${RECORD.fault}]) != 0 ${frame.leave}`);
    if (!variable) return { text: '0' };
    if (guarded && type.kind === 'pointer')
      frame.bindArray(variable, `to_i32(record[${RECORD.array}])`);
    return this.named(variable, type);
  }

  /** A value as arguments. In a twin, a pointer takes its array along. */
  private spread({ text, array }: Pure): string[] {
    return array !== undefined && this.frame.file.guarded ? [text, array] : [text];
  }

  private struct({ name, parts }: TermOf<'struct'>): Pure {
    const { program, helpers } = this.frame.file;
    const values = new Map(Array.from(parts, ([field, part]) => [field, this.value(part)]));
    const struct = program.structs.get(name) ?? { name, fields: [] };
    const args = struct.fields.flatMap((field) =>
      this.spread(values.get(field.name) ?? { text: '0' }),
    );
    const fields = helpers.fields(struct).map((field, at) => `${field.name}: ${args[at] ?? ''}`);
    return { text: `${struct.name} { ${fields.join(', ')} }` };
  }
}

function call(name: string, args: readonly string[]): Pure {
  return { text: `${name}(${args.join(', ')})` };
}
