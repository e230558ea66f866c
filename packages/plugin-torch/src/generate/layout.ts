/** The paths of a module's files, from the output folder. */
export function filesOf(module: string): Record<'python' | 'header' | 'source' | 'native', string> {
  const stem = `${module}_torch`;
  return {
    python: `${stem}.py`,
    header: `${stem}.hpp`,
    source: `${SOURCES}/${stem}.cpp`,
    native: `lib${stem}.so`,
  };
}

const SOURCES = 'torch-src';

/** What the native libraries of a folder share. */
export const RUNTIME = {
  folder: SOURCES,
  base: 'ea-torch-base.hpp',
  loader: 'ea-torch-loader.hpp',
  /** The only one that a module includes. */
  header: 'ea-torch.hpp',
  words: 'ea-torch-words.hpp',
  rows: 'ea_rows.h',
  /** This package's other headers. */
  shared: ['ea-torch-rows.hpp', 'runtime.hpp', 'sums.hpp'],
  sources: ['calls.cpp', 'gradients.cpp', 'modules.cpp', 'operators.cpp', 'rows.cpp', 'stacks.cpp'],
} as const;

/** Where `native-torch` leaves its libraries, from the folder of `bind-torch`. */
export const NATIVE_DIRECTORY = '../torch-native';

/** The folder of a project that holds its own modules and functional forms, in both languages. */
export const MODULES_FOLDER = 'nn';
