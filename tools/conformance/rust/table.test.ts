import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { buildFixtures } from '../fixtures';
import { conform } from '../suite';
import { RUST } from './caller';

const root = scratchFolder();
let bindings: string;
beforeAll(async () => {
  bindings = await RUST.bind(root, await buildFixtures(join(root, 'lib')));
});

for (const driver of RUST.drivers) conform(driver, () => bindings);
