import type { JSX } from "preact";

/** A text, with what it puts between backquotes set as code. */
export function Quoted({ text }: { text: string }): JSX.Element {
  const parts = text.split(/`([^`]+)`/);
  return <>{parts.map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}
