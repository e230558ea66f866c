/**
 * Gives out the identifiers of one scope. The user's names come first: each keeps its spelling
 * unless the language reserves it, and then gets a trailing underscore. The generated code's own
 * names, and derived ones such as `f_into`, give way to them.
 */
export class Namer {
  private readonly identifiers = new Map<string, string>();
  private readonly taken = new Set<string>();

  /** `isReserved` must turn false once enough underscores are appended. */
  constructor(
    userNames: Iterable<string>,
    private readonly isReserved: (name: string) => boolean,
  ) {
    const names = [...new Set(userNames)];
    // `lambda_` is settled before `lambda` asks for that spelling.
    for (const name of names) if (!isReserved(name)) this.identifiers.set(name, this.fresh(name));
    for (const name of names) this.of(name);
  }

  /** The identifier for `name`, the same each time. A name not yet seen gives way to those seen. */
  of(name: string): string {
    const identifier = this.identifiers.get(name) ?? this.fresh(name);
    this.identifiers.set(name, identifier);
    return identifier;
  }

  /** An identifier that nothing else in the scope has or will get. */
  fresh(hint: string): string {
    let identifier = hint;
    while (this.taken.has(identifier) || this.isReserved(identifier)) identifier += '_';
    this.taken.add(identifier);
    return identifier;
  }

  /** Whether the identifier has been given out. */
  has(identifier: string): boolean {
    return this.taken.has(identifier);
  }
}
