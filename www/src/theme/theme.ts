// The choice of light or dark, which the style sheets read from the root element.

import { effect } from "@preact/signals";
import { preference } from "../state/preference";

type Theme = "light" | "dark";

/** Null follows the system. */
const chosen = preference<Theme | null>(
  "theme",
  null,
  (name) => name === "light" || name === "dark",
);

export function toggleTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (chosen.value ?? system) === "dark" ? "light" : "dark";
  chosen.value = next === system ? null : next;
}

effect(() => {
  document.documentElement.dataset.theme = chosen.value ?? "system";
});
