import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

interface Manifest {
  readonly bin?: unknown;
  readonly exports: Readonly<Record<string, string | { readonly types: string }>>;
  readonly executors?: string;
  readonly generators?: string;
}

type Collection = Readonly<Partial<Record<string, Readonly<Record<string, { schema: string }>>>>>;

/** Keys of a schema that only explain it, and so may change. */
const PROSE = new Set(['$schema', 'title', 'description', 'examples', 'x-prompt']);

function readJson(...path: string[]): unknown {
  return JSON.parse(readFileSync(join(...path), 'utf8'));
}

/** The options of each executor and generator of the package in `folder`. */
export function optionsOf(folder: string): string {
  const manifest = readJson(folder, 'package.json') as Manifest;
  const schemas = (['executors', 'generators'] as const).map((kind) => {
    const file = manifest[kind];
    const collection = file === undefined ? {} : (readJson(folder, file) as Collection);
    const entries = Object.entries(collection[kind] ?? {});
    return [
      kind,
      Object.fromEntries(entries.map(([name, { schema }]) => [name, readJson(folder, schema)])),
    ] as const;
  });
  // An option that is itself called `description` has an object for its schema.
  const isProse = (key: string, value: unknown): boolean =>
    PROSE.has(key) && (key === 'x-prompt' || typeof value === 'string' || Array.isArray(value));
  const all = { bin: manifest.bin, ...Object.fromEntries(schemas) };
  return `${JSON.stringify(all, (key, value: unknown) => (isProse(key, value) ? undefined : value), 2)}\n`;
}

/**
 * What each entry of the built package exports, and then the declarations of those names and of all
 * the package's types that they mention. Comments, and which file holds what, are left out.
 */
export function declarationsOf(folder: string): string {
  const { exports } = readJson(folder, 'package.json') as Manifest;
  const entries = Object.entries(exports).flatMap(([name, target]) =>
    typeof target === 'string' ? [] : [{ name, path: join(folder, target.types) }],
  );
  const options = { moduleResolution: ts.ModuleResolutionKind.Bundler, noLib: true, types: [] };
  const program = ts.createProgram(
    entries.map(({ path }) => path),
    options,
  );
  const checker = program.getTypeChecker();

  const found = new Set<ts.Node>();
  const add = (symbol: ts.Symbol | undefined): void => {
    const target =
      symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const declaration of target?.declarations ?? []) {
      const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      const isOwn = node.getSourceFile().fileName.startsWith(join(folder, 'dist'));
      if (!isOwn || ts.isSourceFile(node) || !ts.isSourceFile(node.parent) || found.has(node))
        continue;
      found.add(node);
      visit(node);
    }
  };
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) add(checker.getSymbolAtLocation(node));
    node.forEachChild(visit);
  };

  const lists = entries.map(({ name, path }) => {
    const file = program.getSourceFile(path);
    const module = file && checker.getSymbolAtLocation(file);
    if (!module) throw new Error(`${path} is missing: run \`npm run build\``);
    const symbols = checker.getExportsOfModule(module);
    symbols.forEach(add);
    return [`Entry ${name}`, ...symbols.map((each) => `  ${each.name}`).sort()].join('\n');
  });
  const printer = ts.createPrinter({ removeComments: true });
  const texts = Array.from(found, (node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?|^ +private .*\n|import\(.*?\)\.|\boverride /gm, '')
      // Quoted as `tsc` would, whichever tool wrote it: a type as in the source, a value in double quotes.
      .replaceAll('"', "'")
      .replace(/^const [^]*|readonly \w+ = .*/g, (text) => text.replaceAll("'", '"')),
  );
  return `${[...lists, ...texts.sort()].join('\n\n')}\n`;
}
