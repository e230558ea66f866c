import { executor, shippingWork } from '@ea/core/nx';
import { buildPackage } from '../../package';

export default executor(shippingWork('js', buildPackage));
