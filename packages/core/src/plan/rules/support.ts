import { quote, type Finding } from '../../model/diagnostic';
import type { Export, Param } from '../../model/module';
import { formatType, type PointerType, type ScalarType, type Type } from '../../model/types';
import { asElement, type Layouts } from './layout';
import type { ElementType, RawPointer, RawType, Signature } from '../plan';

export type Scalar = Param & { readonly kind: 'scalar'; readonly scalar: ScalarType };
export type Pointer = Param & {
  readonly kind: 'pointer';
  readonly type: PointerType;
  readonly element: ElementType;
};

/** An export whose every type a checked wrapper can express. */
export interface Bindable extends Omit<Export, 'params' | 'returns'> {
  readonly params: readonly (Scalar | Pointer)[];
  readonly returns?: ScalarType;
}

export type Support =
  | { readonly kind: 'full'; readonly signature: Signature; readonly bindable: Bindable }
  | { readonly kind: 'raw'; readonly signature: Signature; readonly finding: Finding }
  | { readonly kind: 'none'; readonly finding: Finding };

/** How much of a binding an export's types allow. */
export function supportOf(exported: Export, layouts: Layouts): Support {
  const warn = (
    outcome: string,
    type: Type,
    why: string,
    hint: string,
    param?: string,
  ): Finding => {
    const subject = param === undefined ? 'its result' : quote(param);
    const message = `${quote(exported.name)} ${outcome}: ${subject} is ${quote(formatType(type))}, ${why}`;
    return {
      severity: 'warning',
      message,
      hint,
      see: 'rules.md#types',
      export: exported.name,
      param,
    };
  };
  const leaveOut = (type: Type, param?: string): Support => {
    const why = 'which the compiler does not pass by value as C does';
    const finding = warn('is left out', type, why, 'pass it through a pointer', param);
    return { kind: 'none', finding };
  };

  const rawParams: Signature['params'][number][] = [];
  for (const { name, type } of exported.params) {
    const raw = rawType(type, layouts);
    if (!raw) return leaveOut(type, name);
    rawParams.push({ name, type: raw });
  }
  const returns = exported.returns && rawType(exported.returns, layouts);
  if (exported.returns && !returns) return leaveOut(exported.returns);

  const signature = { params: rawParams, returns };
  const rawOnly = (type: Type, why: string, param?: string): Support => {
    const hint = 'use scalars, and pointers to numbers or to structs of numbers';
    return {
      kind: 'raw',
      signature,
      finding: warn('gets only a raw function', type, why, hint, param),
    };
  };
  const params: (Scalar | Pointer)[] = [];
  for (const param of exported.params) {
    const bindable = bindableParam(param, layouts);
    if (!bindable) return rawOnly(param.type, whyNoArray(param.type), param.name);
    params.push(bindable);
  }
  if (exported.returns && returns?.kind === 'pointer') {
    return rawOnly(exported.returns, 'and nothing says how long that memory is or lives');
  }
  const result = returns?.kind === 'primitive' ? returns.name : undefined;
  return { kind: 'full', signature, bindable: { ...exported, params, returns: result } };
}

function rawType(type: Type, layouts: Layouts): RawType | undefined {
  if (type.kind === 'pointer') return rawPointer(type, layouts);
  return type.kind === 'primitive' && type.name !== 'f16'
    ? { kind: 'primitive', name: type.name }
    : undefined;
}

function rawPointer({ to, mutable }: PointerType, layouts: Layouts): RawPointer {
  const pointee = to.kind === 'pointer' ? rawPointer(to, layouts) : asElement(to, layouts);
  return { kind: 'pointer', mutable, to: pointee ?? { kind: 'opaque' } };
}

function bindableParam(param: Param, layouts: Layouts): Scalar | Pointer | undefined {
  const { type } = param;
  if (type.kind === 'pointer') {
    const element = asElement(type.to, layouts);
    return element && { ...param, kind: 'pointer', type, element };
  }
  const raw = rawType(type, layouts);
  return raw?.kind === 'primitive' ? { ...param, kind: 'scalar', scalar: raw.name } : undefined;
}

function whyNoArray(type: Type): string {
  const pointee = type.kind === 'pointer' ? type.to.kind : type.kind;
  if (pointee === 'pointer') return 'and the pointers behind it cannot be checked';
  if (pointee === 'vector') return 'and no array is sure to have the alignment of a vector';
  return 'and that struct is empty or too large, or holds a pointer or a vector';
}
