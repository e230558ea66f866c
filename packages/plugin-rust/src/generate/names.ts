import { Namer, wrappersOf, type ElementType, type Form, type ModulePlan } from '@ea/core';
import { isReserved } from './syntax';

/** A struct of such a name would hide the built-in type. */
const OTHER_PRIMITIVES = new Set(['char', 'f128', 'i128', 'isize', 'str', 'u128', 'usize']);

/**
 * The identifiers at the top of a Rust module. Rust keeps functions apart from types and modules,
 * so an export may be called `ffi`, or as a struct is.
 */
export class Names {
  /** The public module of raw functions, and the private one of support code. */
  readonly ffi: string;
  readonly support: string;
  readonly vec: string;
  readonly result: string;
  readonly error: string;
  readonly errorKind: string;
  private readonly functions: Namer;
  private readonly types: Namer;
  private readonly forms = new Map<Form, string>();
  private readonly tryForms = new Map<Form, string>();
  private readonly fields = new Map<string, Namer>();

  constructor({ exports, structs }: ModulePlan) {
    this.functions = namerOf(exports);
    for (const exported of exports) {
      if (exported.kind !== 'call') continue;
      for (const form of wrappersOf(exported)) {
        const isDerived = form !== exported.allocating;
        this.forms.set(form, isDerived ? this.functions.fresh(form.name) : this.export(form.name));
      }
    }
    // These come last, so that they take the name of no other function.
    for (const [form, name] of this.forms) {
      this.tryForms.set(form, this.functions.fresh(`try_${name}`));
    }
    this.types = namerOf(structs, (name) => isReserved(name) || OTHER_PRIMITIVES.has(name));
    for (const { name, fields } of structs) this.fields.set(name, namerOf(fields));
    this.vec = this.types.has('Vec') ? '::std::vec::Vec' : 'Vec';
    this.result = this.types.has('Result') ? '::std::result::Result' : 'Result';
    this.error = this.types.fresh('CallError');
    this.errorKind = this.types.fresh('CallErrorKind');
    this.ffi = this.types.fresh('ffi');
    this.support = this.types.fresh('support');
  }

  export(name: string): string {
    return this.functions.of(name);
  }

  form(form: Form): string {
    return this.forms.get(form) ?? form.name;
  }

  tryForm(form: Form): string {
    return this.tryForms.get(form) ?? form.name;
  }

  field(struct: string, name: string): string {
    return this.fields.get(struct)?.of(name) ?? name;
  }

  /** Stable Rust has no `f16`, so such a number is held as its bits. */
  element({ kind, name }: ElementType): string {
    if (kind === 'struct') return this.types.of(name);
    return name === 'f16' ? 'u16' : name;
  }
}

export function namerOf(
  items: readonly { readonly name: string }[],
  reserves: (name: string) => boolean = isReserved,
): Namer {
  return new Namer(
    items.map(({ name }) => name),
    reserves,
  );
}

/** What follows `mod`, and is the stem of the module's file. */
export function moduleIdentifier(name: string): string {
  return namerOf([{ name }]).of(name);
}
