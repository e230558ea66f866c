import { language } from '@ea/plugin-torch';
import { it } from 'vitest';
import { scratchFolder } from '../fixtures';
import { expectSample } from '../sample';

const root = scratchFolder();

it('prints the committed sample', () => expectSample(language, root));
