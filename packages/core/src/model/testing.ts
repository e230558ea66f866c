import fc from 'fast-check';

/** Property tests draw the same cases in every run, unless EA_TEST_SEED asks for others. */
export const SEED = Number(process.env.EA_TEST_SEED ?? 1);

/** Expressions over `names`, with every operator. Each has a name in it, so none folds away. */
export function expressionTexts(names: readonly string[]): fc.Arbitrary<string> {
  const constant = fc.constantFrom('1', '2', '8', '-1', '-3', '2147483648', '9223372036854775807');
  return fc.letrec<{ text: string }>((tie) => {
    const [text, either] = [tie('text'), fc.oneof(tie('text'), constant)];
    const operator = fc.constantFrom('+', '-', '*', '/', '%');
    const relation = fc.constantFrom('<', '<=', '==', '!=', '>', '>=');
    return {
      text: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(...names),
        fc.tuple(text, operator, either).map((parts) => `(${parts.join(' ')})`),
        fc.tuple(constant, operator, text).map((parts) => `(${parts.join(' ')})`),
        fc
          .tuple(fc.constantFrom('min', 'max'), text, either)
          .map(([f, a, b]) => `${f}(${a}, ${b})`),
        fc
          .tuple(text, relation, either, either, either)
          .map(([a, is, b, then, otherwise]) => `(${a} ${is} ${b} ? ${then} : ${otherwise})`),
      ),
    };
  }).text;
}
