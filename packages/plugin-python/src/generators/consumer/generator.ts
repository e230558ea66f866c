import { posix } from 'node:path';
import { readJson } from '@nx/devkit';
import { moduleName, Namer, printToml, type GeneratedFile } from '@ea/core';
import { consumerGenerator, type Consumer, type Project } from '@ea/core/nx';
import { distributionName, REQUIRES_PYTHON } from '../../distribution';
import { importName } from '../../generate/names';
import { STANDARD_MODULES } from '../../generate/standard-modules';
import { topOf } from '../../own-code';
import { bindTarget, declaredPackage } from '../../packages';

export default consumerGenerator('python', ['@ea/plugin-python'], files);

function files(consumer: Consumer): GeneratedFile[] {
  const { name, bindings, modules, starter } = consumer;
  const within = packageOf(consumer);
  const importOf = (module: string): string => (within ? `${within}.` : '') + importName(module);
  const imports = modules.map((module) => importOf(module.name)).sort();
  // The new package must hide no module that it or its tests import.
  const own = new Namer([...imports.map(topOf), 'numpy', 'pytest'], (each) =>
    STANDARD_MODULES.has(each),
  ).fresh(importName(moduleName(distributionName(name)).toLowerCase()));
  const pyproject = printToml({
    project: {
      name: distributionName(name),
      version: '0.1.0',
      'requires-python': REQUIRES_PYTHON,
      dependencies: ['numpy'],
    },
    'dependency-groups': { dev: ['pytest'] },
    'build-system': { requires: ['hatchling'], 'build-backend': 'hatchling.build' },
    tool: {
      hatch: { build: { targets: { wheel: { packages: [`src/${own}`] } } } },
      pytest: { ini_options: { pythonpath: ['src', bindings], testpaths: ['tests'] } },
    },
  });
  return [
    { path: 'pyproject.toml', text: pyproject },
    { path: `src/${own}/__init__.py`, text: source(starter && importOf(starter.name)) },
    { path: 'tests/test_bindings.py', text: loadTest(imports) },
    ...(starter ? [{ path: 'tests/test_doubled.py', text: callTest(own) }] : []),
  ];
}

/** Until this plugin is registered, Nx drops the options that a project has for its targets. */
function packageOf({ tree, kernels }: Consumer): string | undefined {
  const manifest = posix.join(kernels.root, 'project.json');
  if (bindTarget(kernels.targets) || !tree.exists(manifest)) return declaredPackage(kernels);
  return declaredPackage({ ...kernels, targets: readJson<Project>(tree, manifest).targets });
}

function source(starter: string | undefined): string {
  const doc = '"""Code that calls Eä kernels."""\n';
  if (!starter) return doc;
  return `${doc}
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ${starter} import scale


def doubled(values: ArrayLike) -> NDArray[np.float32]:
    return scale(np.asarray(values, dtype=np.float32), 2.0)
`;
}

function loadTest(imports: readonly string[]): string {
  return `from importlib import import_module

import pytest


@pytest.mark.parametrize("name", [${imports.map((each) => `"${each}"`).join(', ')}])
def test_the_library_loads(name):
    assert import_module(name).__all__
`;
}

function callTest(own: string): string {
  return `from ${own} import doubled


def test_doubled():
    assert doubled([1, 2, 3, 4, 5]).tolist() == [2, 4, 6, 8, 10]
`;
}
