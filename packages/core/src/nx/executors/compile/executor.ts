import { warmStart } from '../../warm-start';

const { single, batch } = warmStart(() => import('./work'));

export default single;
export { batch };
