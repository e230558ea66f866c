import { join } from 'node:path';
import { scratchFolder } from '../../testing/files';
import { conformPlatform } from '../suite';
import { startWine } from './wine';

const root = scratchFolder();

conformPlatform(root, startWine(root), {
  loaderFlags: ['-include', join(import.meta.dirname, 'system-folder.h')],
});
