// Settings that outlive a visit. Unlike drafts, their format is not promised.

import { type Signal, signal } from "@preact/signals";

/** A signal that the browser remembers, if it may. What `accept` refuses gives way to `initial`. */
export function preference<T>(
  name: string,
  initial: T,
  accept: (stored: unknown) => boolean,
): Signal<T> {
  const key = `fencepost.preference.${name}`;
  const setting = signal(initial);
  ignoringFailure(() => {
    const stored = JSON.parse(localStorage.getItem(key) ?? "");
    if (accept(stored)) setting.value = stored;
  });
  setting.subscribe((value) =>
    ignoringFailure(() => {
      if (value === initial) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify(value));
    }),
  );
  return setting;
}

function ignoringFailure(useStorage: () => void): void {
  try {
    useStorage();
  } catch {
    // A forgotten preference is not worth a message.
  }
}
