import type { Struct } from '../model/module';
import type { Declaration } from '../source/syntax';
import { parseBody } from './body/parse-body';
import { Unprovable, type Body } from './body/syntax';
import type { Program } from './walk/walk';

/** Gives the bodies of a file's functions, each read when it is first asked for. */
export function programOf(
  declarations: readonly Declaration[],
  structs: readonly Struct[],
): Program {
  const functions = declarations.filter((each) => each.kind === 'function');
  const syntaxOf = new Map(functions.map((each) => [each.name.text, each]));
  const constants = new Map(
    declarations.flatMap((each) =>
      each.kind === 'constant' ? [[each.name.text, each] as const] : [],
    ),
  );
  const bodies = new Map<string, Body | Unprovable | undefined>();
  const read = (name: string): Body | Unprovable | undefined => {
    const syntax = syntaxOf.get(name);
    try {
      return syntax && parseBody(syntax, constants);
    } catch (error) {
      if (error instanceof Unprovable) return error;
      throw error;
    }
  };
  return {
    structs: new Map(structs.map((struct) => [struct.name, struct])),
    body: (name) => {
      if (!bodies.has(name)) bodies.set(name, read(name));
      const body = bodies.get(name);
      if (body instanceof Unprovable) throw body;
      return body;
    },
  };
}
