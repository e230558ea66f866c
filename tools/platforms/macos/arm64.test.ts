import { scratchFolder } from '../../testing/files';
import { conformPlatform } from '../suite';
import { startMacos } from './macos';

const root = scratchFolder();

conformPlatform(root, startMacos(root, 'macos-arm64'));
