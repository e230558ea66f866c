// Debian has no musl for this architecture beside its own, so zig links one into each program.
import { join } from 'node:path';
import { beforeAll } from 'vitest';
import { scratchFolder } from '../../testing/files';
import { hostOf, writeZig } from '../host';
import { conformBits, conformTable } from '../suite';

const root = scratchFolder();
const host = hostOf('linux-arm64-musl', join(root, 'clang'), 'qemu-aarch64');
beforeAll(() => writeZig(host.cc, host.platform));

conformTable(root, host, ['static']);
conformBits(root, host, ['static']);
