export { publisher } from '@ea/plugin-python/publish';
