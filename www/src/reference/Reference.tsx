// The manual's pages on the languages, and the glossary, beside the editor.

import "./reference.css";
import { glossary, loadReference } from "virtual:content";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ReferencePage } from "../../scripts/content/schema";
import { language } from "../state/store";
import { Fetched, later } from "../ui/later";
import { Prose } from "../ui/Prose";

const pages = later(loadReference);
const FIRST_PAGES = { program: "programs.md", cub: "language.md", litmus: "litmus.md" };
const GLOSSARY = { file: "glossary.md", title: "Glossary" };

function Glossary(): JSX.Element {
  return (
    <dl>
      {glossary.map(({ id, title, html }) => (
        <div key={id}>
          <dt>{title}</dt>
          <dd>
            <Prose html={html} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Pages({ reference }: { reference: ReferencePage[] }): JSX.Element {
  const [place, setPlace] = useState<DOMStringMap>({ file: FIRST_PAGES[language.peek()] });
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (place.section === undefined) return;
    const headings = [...(element.current?.querySelectorAll<HTMLElement>("[data-anchor]") ?? [])];
    const heading = headings.find(({ dataset }) => dataset.anchor === place.section) ?? headings[0];
    heading?.scrollIntoView();
    heading?.focus({ preventScroll: true });
  }, [place]);
  const page = reference.find(({ file }) => file === place.file);
  return (
    <div class="reference" ref={element}>
      <div class="reference-pages">
        {[...reference, GLOSSARY].map(({ file, title }) => (
          <button
            type="button"
            key={file}
            class="quiet"
            aria-pressed={file === place.file}
            onClick={() => setPlace({ file })}
          >
            {title}
          </button>
        ))}
      </div>
      {page ? (
        <>
          <nav aria-label="Sections of the reference">
            {page.sections.map(({ anchor, title }) => (
              <button
                type="button"
                key={anchor}
                class="link"
                onClick={() => setPlace({ file: page.file, section: anchor })}
              >
                {title}
              </button>
            ))}
          </nav>
          <Prose html={page.html} onPress={(data) => setPlace({ ...data })} />
        </>
      ) : (
        <Glossary />
      )}
    </div>
  );
}

export function Reference(): JSX.Element {
  return <Fetched part={pages}>{(reference) => <Pages reference={reference} />}</Fetched>;
}
