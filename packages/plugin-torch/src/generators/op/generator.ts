import { join, posix } from 'node:path';
import { failure, moduleName, quote, suggest } from '@ea/core';
import { isReserved as isReservedInCpp } from '@ea/plugin-cpp';
import {
  createProjectGraphAsync,
  generateFiles,
  getProjects,
  names,
  OverwriteStrategy,
  visitNotIgnoredFiles,
  type Tree,
} from '@nx/devkit';
import { MODULES_FOLDER } from '../../generate/layout';
import { isReservedOperator } from '../../generate/ops/names';
import { parseSchema } from '../../generate/schema/parse';
import { printSignatures } from './signatures';

export interface OpOptions {
  readonly name: string;
  readonly project: string;
  readonly schema?: string;
}

const TEMPLATES = join(__dirname, '../../../templates/op');

export default async function op(tree: Tree, { name, project, schema }: OpOptions): Promise<void> {
  const { className } = names(name);
  checkName(name, className);
  const root = await rootOf(tree, project);
  checkModuleIsNew(tree, root, name);

  if (schema !== undefined) {
    // The name has been given once already, so the schema may leave it out.
    const parsed = parseSchema(schema.trimStart().startsWith('(') ? name + schema : schema);
    if (parsed.name !== name) {
      throw failure(`the schema is that of ${quote(parsed.name)}, not of ${quote(name)}`);
    }
    tree.write(posix.join(root, `${name}.ea`), printSignatures(parsed));
    return;
  }

  const others = [
    ...['py', 'hpp'].map((extension) => `${MODULES_FOLDER}/${name}_nn.${extension}`),
    ...[`test_${name}.py`, `${name}_test.cpp`].map((file) => `tests/torch/${file}`),
  ];
  refuseExisting(others.map((path) => posix.join(root, path)).filter((path) => tree.exists(path)));
  const imports = (...modules: string[]): string =>
    modules
      .map((module) => `import ${module}`)
      .sort()
      .join('\n');
  const values = {
    name,
    className,
    moduleImports: imports(`${name}_torch`, 'torch'),
    testImports: imports(`${name}_nn`, 'pytest', 'torch'),
  };
  generateFiles(tree, TEMPLATES, root, values, {
    overwriteStrategy: OverwriteStrategy.ThrowIfExisting,
  });
}

function checkName(name: string, className: string): void {
  if (!/^[a-z][a-z\d]*(_[a-z\d]+)*$/.test(name)) {
    throw failure(`${quote(name)} cannot name an operator`, {
      hint: 'use lower-case letters and digits with `_` between words, as in `layer_norm`',
    });
  }
  // The Python module needs these names for itself.
  const taken =
    [name, className].some(isReservedOperator) ||
    ['torch', 'input', 'list', 'str', 'super'].includes(name);
  if (taken || isReservedInCpp(name) || className === 'ValueError') {
    throw failure(`${quote(name)} is reserved in Python, C++ or torch`, {
      hint: 'choose another name',
    });
  }
}

/** A folder of kernels is a project with no configuration, which only the graph knows. */
async function rootOf(tree: Tree, project: string): Promise<string> {
  const declared = getProjects(tree).get(project);
  if (declared) return declared.root;
  const { nodes } = await createProjectGraphAsync({ exitOnError: false });
  const inferred = Object.values(nodes).find(({ name }) => name === project);
  if (inferred) return inferred.data.root;
  throw failure(`there is no project ${quote(project)}`, {
    hint:
      suggest(project, Object.keys(nodes)) ?? 'make a folder with a project.json or an .ea file',
  });
}

function checkModuleIsNew(tree: Tree, root: string, name: string): void {
  const own = posix.join(root, `${name}.ea`);
  const found = new Set(tree.exists(own) ? [own] : []);
  visitNotIgnoredFiles(tree, root, (path) => {
    const isKernel = /\.ea(\.json)?$/.test(path) && !/(^|\/)dist\//.test(path);
    if (isKernel && moduleName(path) === name) found.add(path);
  });
  refuseExisting([...found]);
}

function refuseExisting(paths: readonly string[]): void {
  if (paths.length === 0) return;
  throw failure(`${paths.map(quote).join(', ')} ${paths.length > 1 ? 'exist' : 'exists'} already`, {
    hint: 'choose another name; nothing was written',
  });
}
