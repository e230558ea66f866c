// Where the pages and sections of earlier releases are now, for old messages and habits.

export interface Place {
  readonly page: string;
  readonly anchor: string | undefined;
}

/** A section that is not listed has kept its name, and is wherever its page has gone. */
const MOVED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    aarch64: 'platforms#aarch64',
    'aarch64#cpus': 'platforms#aarch64',
    'aarch64#kernels-for-both-architectures': 'platforms#aarch64',
    'aarch64#what-was-tested': 'platforms#what-is-tested',
    'analysis#newer-compilers': 'analysis#what-is-assumed',
    'annotate#how-much-it-removes': 'benchmarks#coverage',
    'ci#on-one-machine': 'ci#the-workflow',
    'cli#ea-fileea---lib': 'cli',
    'cli#ea-bind-file---language': 'cli#binding',
    'cli#languages': 'cli#binding',
    'cli#ea-verify-file': 'checking#verify',
    'cli#ea-annotate-path---write': 'annotate',
    'cli#ea-docs-page-section': 'cli',
    'cli#what-it-keeps-between-runs': 'toolchain#the-cache-folder',
    cpus: 'platforms#cpus',
    generators: 'targets#adding-kernels',
    'generators#eacorelibrary': 'targets#adding-kernels',
    'generators#eacorekernel': 'targets#adding-kernels',
    'generators#pluginconsumer': 'consumers#generating-one',
    limits: 'guarantees#limits-on-input',
    'limits#how-files-may-be-saved': 'guarantees#limits-on-input',
    'limits#fuzzing': 'analysis#tests',
    linking: 'platforms#static-linking',
    'linking#what-a-program-can-rely-on': 'platforms#static-linking',
    'migrating#keeping-your-compiler': 'toolchain#your-own-compiler',
    'python#finding-the-library': 'platforms#finding-the-library',
    'releasing#with-a-change': 'releasing',
    'releasing#making-a-release': 'releasing',
    'releasing#ranges': 'installing#updating',
    'sizes#what-a-proof-assumes': 'analysis#what-is-assumed',
    'sizes#coverage': 'benchmarks#coverage',
    'targets#emit-metadata-and-the-bind--targets': 'targets#targets',
    'targets#bind-rust': 'rust',
    'targets#native-python': 'python#back-ends',
    'targets#native-torch': 'pytorch#back-ends',
    'targets#test-c': 'targets#tests',
    'targets#test-cmake': 'targets#tests',
    'targets#test-cpp': 'targets#tests',
    'targets#test-python': 'targets#tests',
    'targets#test-rust': 'targets#tests',
    'targets#test-torch': 'targets#tests',
    'toolchain#macos-and-windows': 'platforms#working-on-macos-or-windows',
    'toolchain#the-pinned-compiler': 'toolchain#the-pinned-tools',
    'toolchain#from-source-to-library': 'architecture#the-back-end',
    verify: 'checking#verify',
    'verify#options': 'checking#verify',
    'verify#what-it-cannot-show': 'checking#the-calls',
  }),
);

export function whereNow({ page, anchor }: Place): Place {
  const section = anchor === undefined ? undefined : MOVED.get(`${page}#${anchor}`);
  const [now = page, heading] = (section ?? MOVED.get(page))?.split('#') ?? [];
  return { page: now, anchor: section ? heading : (anchor ?? heading) };
}
