// Terms whose definition is a hover, a tap or a key away. www/lessons/glossary.md holds the text.

import "./term.css";
import { glossary } from "virtual:content";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Prose } from "./Prose";

const TIP_ID = "term-definition";
const MARGIN = 8;
/** Long enough for the pointer to cross from a term to its definition. */
const LINGER_MS = 200;

/** `id` is a heading of the glossary up to its colon, such as `ghb` or `pending-read`. */
export function Term(props: { id: string; children: ComponentChildren }): JSX.Element {
  return (
    <button type="button" class="term" data-term={props.id}>
      {props.children}
    </button>
  );
}

/** The term that the user is asking about. Listening on the document serves compiled lessons too. */
function useAskedTerm(): HTMLElement | null {
  const [term, setTerm] = useState<HTMLElement | null>(null);
  useEffect(() => {
    let leaving: number | undefined;
    const follow = ({ target, type }: Event): void => {
      if (!(target instanceof Element)) return;
      clearTimeout(leaving);
      if (target.closest(`#${TIP_ID}`)) return;
      const next = target.closest<HTMLElement>("[data-term]");
      if (next || type !== "pointerover") setTerm(next);
      else leaving = window.setTimeout(() => setTerm(null), LINGER_MS);
    };
    const unmounted = new AbortController();
    const options = { signal: unmounted.signal, capture: true };
    for (const type of ["pointerover", "focusin", "click"]) addEventListener(type, follow, options);
    addEventListener("keydown", ({ key }) => key === "Escape" && setTerm(null), options);
    return () => unmounted.abort();
  }, []);
  return term;
}

/** Below the term if there is room, and else above it. */
function place(tip: HTMLElement, term: HTMLElement): void {
  const anchor = term.getBoundingClientRect();
  const { width, height } = tip.getBoundingClientRect();
  const rightmost = document.documentElement.clientWidth - width - MARGIN;
  const fitsBelow = anchor.bottom + height + MARGIN < innerHeight;
  tip.style.left = `${Math.max(MARGIN, Math.min(anchor.left, rightmost))}px`;
  tip.style.top = `${fitsBelow ? anchor.bottom + 4 : anchor.top - height - 4}px`;
}

/** The one pop-up that all terms share. */
export function TermDefinition(): JSX.Element | null {
  const term = useAskedTerm();
  const tip = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const element = tip.current;
    if (!element || !term) return undefined;
    const follow = (): void => place(element, term);
    follow();
    term.setAttribute("aria-describedby", TIP_ID);
    addEventListener("scroll", follow, true);
    return () => {
      term.removeAttribute("aria-describedby");
      removeEventListener("scroll", follow, true);
    };
  }, [term]);
  const definition = glossary.find(({ id }) => id === term?.dataset.term);
  if (!definition) return null;
  return (
    <div id={TIP_ID} ref={tip} role="tooltip" class="term-definition">
      <b>{definition.title}</b>
      <Prose html={definition.html} />
    </div>
  );
}
