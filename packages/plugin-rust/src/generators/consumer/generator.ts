import { posix } from 'node:path';
import { planModule, printToml, type GeneratedFile, type Module } from '@ea/core';
import { at, entriesOf, readToml, textAt } from '@ea/core/inference';
import { consumerGenerator, type Consumer } from '@ea/core/nx';
import { minimatch } from 'minimatch';
import { crateName } from '../../generate/crate';
import { moduleIdentifier, Names } from '../../generate/names';
import { EDITION } from '../../versions';

export default consumerGenerator('rust', ['@ea/plugin-rust'], files);

function files(consumer: Consumer): GeneratedFile[] {
  const { name, kernels, bindings, modules, starter } = consumer;
  const bind = Object.values(kernels.targets ?? {}).find(
    ({ executor }) => executor === '@ea/plugin-rust:bind',
  );
  const crate = textAt(bind?.options, 'crate') ?? crateName(kernels.name);
  const own = crateName(name);
  const manifest = printToml({
    package: {
      name: identifier(own) === identifier(crate) ? `${own}-app` : own,
      version: '0.1.0',
      edition: EDITION,
    },
    workspace: isStray(consumer) ? {} : undefined,
    dependencies: { [crate]: { path: bindings } },
  });
  const pathOf = (module: Module): string =>
    `${identifier(crate)}::${moduleIdentifier(module.name)}`;
  const loads = modules.map(
    (module) => `    ${pathOf(module)}::${new Names(planModule(module)).ffi}::load().unwrap();\n`,
  );
  return [
    { path: '.gitignore', text: '/target\n' },
    { path: 'Cargo.toml', text: manifest },
    { path: 'src/lib.rs', text: source(starter && pathOf(starter)) },
    { path: 'tests/bindings.rs', text: `#[test]\nfn the_libraries_load() {\n${loads.join('')}}\n` },
  ];
}

function identifier(crate: string): string {
  return crate.replaceAll('-', '_');
}

/** Cargo refuses a package below a workspace that does not list it, unless it is one itself. */
function isStray({ tree, root }: Consumer): boolean {
  for (let folder = root; folder !== '.';) {
    folder = posix.dirname(folder);
    const text = tree.read(posix.join(folder, 'Cargo.toml'), 'utf8') ?? '';
    const workspace = at(readToml(text), 'workspace');
    if (!workspace) continue;
    return !entriesOf(at(workspace, 'members')).some(([, pattern]) =>
      minimatch(root, posix.join(folder, String(pattern)).replace(/\/$/, '')),
    );
  }
  return false;
}

function source(starter: string | undefined): string {
  const doc = '//! Code that calls Eä kernels.\n';
  if (!starter) return doc;
  return `${doc}
pub fn doubled(values: &[f32]) -> Vec<f32> {
    ${starter}::scale(values, 2.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn doubles() {
        let doubled = super::doubled(&[1.0, 2.0, 3.0, 4.0, 5.0]);
        assert_eq!(doubled, [2.0, 4.0, 6.0, 8.0, 10.0]);
    }
}
`;
}
