/**
 * The text of a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order
 * mark, and with any line ending. Bytes that are not UTF-8 become U+FFFD, since nothing says which
 * code page they are in; only comments and strings can hold them.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}

function encodingOf([first, second]: Uint8Array): string {
  // Both kinds of file start with ASCII, so a zero byte there is half of a UTF-16 unit.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}
