// What the passes over the IR give for AArch64.
import { conformBuild, conformIntrinsics } from '../../conformance/backend/suite';
import { conformFastmath } from '../../conformance/fastmath/suite';
import { scratchFolder } from '../../testing/files';
import { TRIPLE } from './arm';

const root = scratchFolder();

conformBuild(root, 'for AArch64', { targetTriple: TRIPLE });
conformIntrinsics(root, [{ targetTriple: TRIPLE }, { targetTriple: TRIPLE, optLevel: 0 }]);
conformFastmath(root, { cpu: 'generic', fuses: true, targetTriple: TRIPLE });
