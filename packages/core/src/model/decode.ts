import { isUtf8 } from 'node:buffer';

/**
 * The text of a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order
 * mark, and with any line ending. A line that is not UTF-8 is read as Windows-1252. Only comments
 * and strings can hold such bytes, so in another code page only the documentation suffers.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const text =
    encoding === 'utf-8' && !isUtf8(bytes)
      ? byLine(bytes)
      : new TextDecoder(encoding).decode(bytes);
  return text.replace(/\r\n?/g, '\n');
}

export function encodingOf([first, second]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  // Both kinds of file start with ASCII, so a zero byte there is half of a UTF-16 unit.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

function byLine(bytes: Uint8Array): string {
  const [unicode, legacy] = [new TextDecoder(), new TextDecoder('windows-1252')];
  return Buffer.from(bytes)
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/[\x80-\xff][^\n]*/g, (rest) => {
      const part = Buffer.from(rest, 'latin1');
      // Unless it is streaming, Node 20 reads Windows-1252 as Latin-1.
      return isUtf8(part) ? unicode.decode(part) : legacy.decode(part, { stream: true });
    });
}
