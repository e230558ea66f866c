import { language } from '@ea/plugin-cmake';
import { it } from 'vitest';
import { scratchFolder } from '../fixtures';
import { expectSample } from '../sample';

const root = scratchFolder();

it('prints the committed sample', () => expectSample(language, root));
