import { initGenerator } from '../../init';

export default initGenerator();
