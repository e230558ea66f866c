/** Between them, every form of the notation. */
export const SCHEMAS = [
  'nothing() -> ()',
  'marks(Tensor a, Tensor! b, Tensor? c, Tensor!? d, Tensor(a!) e, Tensor(b) f) -> Tensor(b)',
  'lists(Tensor[] a, Tensor(a!)[] b, Tensor[](b!) c, Tensor?[] d, int[] e, str[] f) -> Tensor[]',
  'scalars(int a, float b, bool c, str d, SymInt e, ScalarType f, Scalar g) -> int',
  'optionals(ScalarType? a, int? b, int[]? c, Device? d=None) -> bool',
  'defaults(float a=1.702, float b=-1e-7, bool c=True, str d="a, b", int[2] e=[1, 2]) -> str',
  'names(Layout a, MemoryFormat b, Generator? c) -> str[]',
  'pair.out(Tensor x, int k=1, *, Tensor(a!) low, Tensor(b!) high) -> (Tensor(a!), Tensor(b!))',
  'named(Tensor x) -> (Tensor values, Tensor indices)',
];
