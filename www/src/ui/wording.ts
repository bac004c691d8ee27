// Lists and counts, as the page's sentences write them.

/** "a", "a and b", "a, b and c". */
export const listed = (items: string[]): string => new Intl.ListFormat("en-GB").format(items);

/** "1 fence", "2 fences". */
export const counted = (count: number, thing: string): string =>
  `${count} ${thing}${count === 1 ? "" : "s"}`;
