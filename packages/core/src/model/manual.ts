// The sections of a page of the manual.

export interface Section {
  readonly title: string;
  /** What a link to it ends in, spelled as GitHub does. */
  readonly anchor: string;
  /** From its heading up to the next one that is not beneath it. */
  readonly text: string;
}

/** A block of code is matched too, so that a comment in one is not taken for a heading. */
const HEADING = /^ *```[^]*?^ *```|^(#+) (.*)/gm;

export function sectionsOf(page: string): Section[] {
  const headings = Array.from(page.matchAll(HEADING)).flatMap(({ 1: marks, 2: title, index }) =>
    marks && title ? { depth: marks.length, title, index } : [],
  );
  return headings.map(({ depth, title, index }) => {
    const next = headings.find((each) => each.index > index && each.depth <= depth);
    const anchor = title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-');
    return { title, anchor, text: page.slice(index, next?.index).trimEnd() };
  });
}
