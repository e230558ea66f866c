import { join, posix } from 'node:path';
import { failure, moduleName, quote } from '@ea/core';
import { chosenProject, refuseExisting } from '@ea/core/nx';
import { isReserved as isReservedInCpp } from '@ea/plugin-cpp';
import {
  generateFiles,
  getProjects,
  names,
  OverwriteStrategy,
  visitNotIgnoredFiles,
  type Tree,
} from '@nx/devkit';
import { MODULES_FOLDER } from '../../generate/layout';
import { isReservedOperator } from '../../generate/ops/names';
import type { Schema } from '../../generate/schema/model';
import { parseSchema } from '../../generate/schema/parse';
import { ROOT } from '../../root';
import init from '../init/generator';
import { printSignatures } from './signatures';

export interface OpOptions {
  readonly name: string;
  readonly project: string;
  readonly schema?: string;
}

const TEMPLATES = join(ROOT, 'templates/op');

export default async function op(tree: Tree, { name, project, schema }: OpOptions): Promise<void> {
  checkName(name);
  // A folder of kernels is a project with no configuration, which only the graph knows.
  const { root } = getProjects(tree).get(project) ?? (await chosenProject(project));
  refuseExisting(tree, filesOfModule(tree, root, name));

  if (schema === undefined) writeOperator(tree, root, name);
  else tree.write(posix.join(root, `${name}.ea`), printSignatures(schemaOf(name, schema)));
  await init(tree, { skipFormat: true });
}

function schemaOf(name: string, text: string): Schema {
  // The name has been given once already, so the schema may leave it out.
  const schema = parseSchema(text.trimStart().startsWith('(') ? name + text : text);
  if (schema.name === name) return schema;
  throw failure(`the schema is that of ${quote(schema.name)}, not of ${quote(name)}`);
}

function writeOperator(tree: Tree, root: string, name: string): void {
  const paths = [
    ...['py', 'hpp'].map((extension) => `${MODULES_FOLDER}/${name}_nn.${extension}`),
    ...[`test_${name}.py`, `${name}_test.cpp`].map((file) => `tests/torch/${file}`),
  ];
  refuseExisting(
    tree,
    paths.map((path) => posix.join(root, path)),
  );
  const imports = (...modules: string[]): string =>
    modules
      .map((module) => `import ${module}`)
      .sort()
      .join('\n');
  const values = {
    name,
    className: names(name).className,
    moduleImports: imports(`${name}_torch`, 'torch'),
    testImports: imports(`${name}_nn`, 'pytest', 'torch'),
  };
  generateFiles(tree, TEMPLATES, root, values, {
    overwriteStrategy: OverwriteStrategy.ThrowIfExisting,
  });
}

function checkName(name: string): void {
  if (!/^[a-z][a-z\d]*(_[a-z\d]+)*$/.test(name)) {
    throw failure(`${quote(name)} cannot name an operator`, {
      hint: 'use lower-case letters and digits with `_` between words, as in `layer_norm`',
    });
  }
  const { className } = names(name);
  // The Python module needs these names for itself.
  const taken =
    [name, className].some(isReservedOperator) || ['torch', 'input', 'str', 'super'].includes(name);
  if (taken || isReservedInCpp(name)) {
    throw failure(`${quote(name)} is reserved in Python, C++ or torch`, {
      hint: 'choose another name',
    });
  }
}

/** The file that the module would get, and any other that gives a module of that name. */
function filesOfModule(tree: Tree, root: string, name: string): string[] {
  const found = new Set([posix.join(root, `${name}.ea`)]);
  visitNotIgnoredFiles(tree, root, (path) => {
    const isKernel = /\.ea(\.json)?$/.test(path) && !/(^|\/)dist\//.test(path);
    if (isKernel && moduleName(path) === name) found.add(path);
  });
  return [...found];
}
