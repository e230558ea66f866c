import { Namer, wrappersOf, type Form, type ModulePlan } from '@ea/core';
import { isReserved } from './syntax';

/** The identifiers of a module's namespace, all settled before any text is printed. */
export class Names {
  /** The namespace of the support code. Like all our own names, it gives way to the user's. */
  readonly detail: string;
  /** The function that gives the raw functions, and the struct that holds them. */
  readonly ffi: string;
  readonly table: string;
  /** The function that loads the library from a path. */
  readonly load: string;
  private readonly top: Namer;
  private readonly structs = new Map<string, string>();
  private readonly derived = new Map<Form, string>();
  private readonly twins = new Map<string, string>();
  private readonly aliases = new Map<Alias, string>();

  constructor(private readonly plan: ModulePlan) {
    const exports = new Set(plan.exports.map(({ name }) => name));
    this.top = new Namer([...exports, ...plan.structs.map(({ name }) => name)], isReserved);
    for (const { name } of plan.structs) {
      // Eä keeps functions and structs apart, and a struct `std` would hide the namespace.
      const clashes = exports.has(name) || name === 'std';
      this.structs.set(name, clashes ? this.top.fresh(name) : this.top.of(name));
    }
    for (const exported of plan.exports) {
      const derived = exported.kind === 'call' ? wrappersOf(exported).slice(1) : [];
      for (const form of derived) this.derived.set(form, this.top.fresh(form.name));
    }
    this.detail = this.top.fresh('detail');
    this.ffi = this.top.fresh('ffi');
    this.table = this.top.fresh('Ffi');
    this.load = this.top.fresh('load');
    for (const alias of ALIASES) this.aliases.set(alias, this.top.fresh(alias));
    for (const exported of plan.exports) {
      if (exported.kind === 'call' && exported.twin) {
        this.twins.set(exported.name, this.top.fresh(`guarded_${exported.name}`));
      }
    }
  }

  get namespace(): string {
    return namespaceOf(this.plan.name);
  }

  export(name: string): string {
    return this.top.of(name);
  }

  /** The member for an export's twin, among the raw functions. */
  twin(name: string): string {
    return this.twins.get(name) ?? name;
  }

  form(form: Form): string {
    return this.derived.get(form) ?? this.export(form.name);
  }

  struct(name: string): string {
    return this.structs.get(name) ?? name;
  }

  alias(alias: Alias): string {
    return this.aliases.get(alias) ?? alias;
  }

  /** The parameters and locals of one function. None may hide a name that its body needs. */
  scope(params: readonly { readonly name: string }[]): Namer {
    const needed = new Set([this.ffi, ...this.structs.values(), ...this.aliases.values()]);
    return new Namer(
      params.map(({ name }) => name),
      (name) => isReserved(name) || needed.has(name),
    );
  }
}

/** The support types that a caller meets. */
export const ALIASES = ['Integer', 'Real', 'Boolean', 'Half', 'BoolVector'] as const;
export type Alias = (typeof ALIASES)[number];

/** `ea::std` would hide `std` from every other module. */
export function namespaceOf(module: string): string {
  return `ea::${new Namer([module], (name) => isReserved(name) || name === 'std').of(module)}`;
}

export function headerFileName(module: string): string {
  return `${module}.hpp`;
}
