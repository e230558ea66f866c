import { scratchFolder } from '../../testing/files';
import { hostOf } from '../host';
import { conformPlatform } from '../suite';

conformPlatform(scratchFolder(), hostOf('linux-x64-musl', 'musl-gcc'), {
  tables: ['dynamic', 'static'],
});
