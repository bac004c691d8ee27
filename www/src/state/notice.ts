// The one message at a time that the page has for the user.

import { signal } from "@preact/signals";

export interface Notice {
  text: string;
  /** A problem stays until it is dismissed; other news fades. */
  problem: boolean;
}

const NEWS_MS = 6000;

export const notice = signal<Notice | null>(null);

export function warn(text: string): void {
  notice.value = { text, problem: true };
}

export function inform(text: string): void {
  const news = { text, problem: false };
  notice.value = news;
  setTimeout(() => {
    if (notice.value === news) notice.value = null;
  }, NEWS_MS);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
