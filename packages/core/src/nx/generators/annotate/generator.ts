import { join, posix } from 'node:path';
import { logger, type Tree } from '@nx/devkit';
import { annotate, formatReports, formatTotals } from '../../../annotate';
import { failure, quote } from '../../../model/diagnostic';
import { forAll } from '../../../model/for-all';
import { compilerVersion } from '../../../toolchain/compiler/versions';
import { withIncludes } from '../../../toolchain/includes';
import { hostArchitecture } from '../../../toolchain/system/host';
import { chosenProject } from '../../generate';
import { modulesOf } from '../../layout';
import { checkRoomFor } from '../../room';

export interface AnnotateOptions {
  readonly project?: string;
}

export default async function annotateProject(tree: Tree, options: AnnotateOptions): Promise<void> {
  const project = await chosenProject(options.project);
  const paths = modulesOf(project)
    .filter(({ kind }) => kind === 'source')
    .map(({ path }) => posix.join(project.root, path));
  if (paths.length === 0) throw failure(`the project ${quote(project.name)} has no \`.ea\` file`);

  const reading = { architecture: hostArchitecture(), compilerVersion: compilerVersion() };
  const files = await forAll(paths, (path) => ({
    path,
    ...annotate(path, tree.read(path) ?? new Uint8Array(), reading, (file) =>
      withIncludes(file, join(tree.root, path), tree.root),
    ),
  }));
  for (const { path, bytes, diff, reports } of files) {
    if (diff) tree.write(path, Buffer.from(bytes));
    const paragraphs = formatReports(reports);
    if (paragraphs.length > 0) logger.info(`${[path, ...paragraphs].join('\n\n')}\n`);
  }
  checkRoomFor(tree);
  const changed = files.some(({ diff }) => diff);
  logger.info(
    changed ? formatTotals(files.flatMap(({ reports }) => reports)) : 'There is nothing to add.',
  );
}
