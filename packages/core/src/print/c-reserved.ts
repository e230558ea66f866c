import { C_KEYWORDS } from './c';

/** What the compiler or a standard header defines, so that a caller could not write the name. */
const MACROS = new Set(
  `alloca assert assert_perror errno i386 linux math_errhandling offsetof setjmp sigsetjmp stderr
  stdin stdout strdupa strndupa unix va_arg va_copy va_end va_start BIG_ENDIAN BUFSIZ BYTE_ORDER
  CHAR_BIT CLOCKS_PER_SEC EDOM EILSEQ EINVAL EOF ERANGE EXIT_FAILURE EXIT_SUCCESS INFINITY
  LITTLE_ENDIAN NAN NDEBUG NULL WEOF`.split(/\s+/),
);

const MACRO_FAMILIES = [
  // Our own header brings these in, with <dlfcn.h>.
  /^RTLD_[A-Z_]*[A-Z]$/,
  /^(U?INT(\d+|PTR|MAX)?|[SU]?CHAR|U?SHRT|U?L?LONG|S?SIZE|PTRDIFF|RAND|PATH)_(MIN|MAX|C)$/,
  /^((FLT|L?DBL)_(MIN|MAX|EPSILON)|HUGE_VAL[FL]?|M_(E|PI|PI_2|PI_4|LN2|LN10|SQRT2))$/,
  /^(hto[bl]e(16|32|64)|[bl]e(16|32|64)toh|pthread_cleanup_(push|pop)\w*[a-z]|sched_priority)$/,
];

/** Whether a name is a keyword of C, a standard macro, or of the kind that the compiler keeps. */
export function isReservedInC(name: string): boolean {
  // None of the compiler's own names ends in just one underscore, or in three.
  if (/^_[_A-Z]/.test(name)) return !/[^_]_$|___$/.test(name);
  return C_KEYWORDS.has(name) || MACROS.has(name) || MACRO_FAMILIES.some((each) => each.test(name));
}

/** The keywords of C++26 that C lacks. */
const CPP_KEYWORDS = new Set(
  `and and_eq bitand bitor catch char8_t char16_t char32_t class co_await co_return co_yield compl
  concept const_cast consteval constinit contract_assert decltype delete dynamic_cast explicit
  export friend mutable namespace new noexcept not not_eq operator or or_eq private protected public
  reinterpret_cast requires static_cast template this throw try typeid typename using virtual
  wchar_t xor xor_eq`.split(/\s+/),
);

export function isReservedInCpp(name: string): boolean {
  return CPP_KEYWORDS.has(name) || isReservedInC(name);
}

/** The headers of standard C, and those that they or C++'s include. */
const HEADERS = new Set(
  `alloca assert complex ctype dlfcn endian errno fcntl features fenv float inttypes iso646 libintl
  limits locale math pthread sched semaphore setjmp signal stdalign stdarg stdatomic stdbit stdbool
  stdckdint stddef stdint stdio stdlib stdnoreturn string strings syscall syslimits tgmath threads
  time uchar unistd wchar wctype`.split(/\s+/),
);

/** Whether any program may need the system's own `<name.h>`. */
export function isSystemHeader(name: string): boolean {
  return HEADERS.has(name);
}
