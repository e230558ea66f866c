import { expect, it } from 'vitest';
import { decodeText } from './decode';

const TEXT = '// Eä, “quoted”, 5 €\nfunc\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const WINDOWS_1252 = Buffer.from('// E\xe4, \x93quoted\x94, 5 \x80\nfunc\n', 'latin1');

it.each([
  ['UTF-8', Buffer.from(TEXT)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['UTF-16', utf16(`\uFEFF${TEXT}`)],
  ['UTF-16 with no mark', utf16(TEXT)],
  ['big-endian UTF-16', utf16(`\uFEFF${TEXT}`).swap16()],
  ['Windows-1252', WINDOWS_1252],
  ['Windows-1252 behind a mark', Buffer.concat([Buffer.from('\uFEFF'), WINDOWS_1252])],
])('reads %s', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

it('lets one line in a code page spoil no other', () => {
  const mixed = Buffer.concat([Buffer.from('\uFEFF// 日本語\n'), WINDOWS_1252]);
  expect(decodeText(mixed)).toBe(`// 日本語\n${TEXT}`);
});
