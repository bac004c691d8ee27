import type { JSX } from "preact";

/** A message of the checker's, with what it puts between backquotes set as code. */
export function Quoted({ text }: { text: string }): JSX.Element {
  const parts = text.split(/`([^`]+)`/);
  return <>{parts.map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}</>;
}
