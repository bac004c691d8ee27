// The left-hand pane: the model's text, its file buttons and its problems.

import "./editor.css";
import type { EditorView } from "@codemirror/view";
import { signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { nameAs, openFile, saveFile } from "../drafts/files";
import { loadModel } from "../state/actions";
import { drafts } from "../state/drafts";
import {
  analysis,
  dialog,
  embedded,
  fileName,
  isJudged,
  isLitmus,
  language,
  openings,
} from "../state/store";
import { Problems } from "./Problems";
import { editor, goTo, translation, translationView } from "./views";

const wantsTranslation = signal(false);
openings.subscribe(() => (wantsTranslation.value = false));

export function EditorPane({ children }: { children?: ComponentChildren }): JSX.Element {
  const hasTranslation = language.value !== "cub" && analysis.value?.modelled && !isJudged.value;
  const translated = hasTranslation && wantsTranslation.value && translation.value;
  return (
    <section class="pane editor-pane" aria-labelledby="editor-title">
      <div class="pane-head">
        <h2 id="editor-title" class="file-name" title={fileName.value}>
          <span class="visually-hidden">Editor: </span>
          {fileName.value}
        </h2>
        {!embedded.value && <FileButtons />}
      </div>
      <Code view={translated ? translationView : editor} />
      <p id="editor-help" class="editor-help">
        <kbd>Esc</kbd> then <kbd>Tab</kbd> leaves the editor. <kbd>Ctrl</kbd>+<kbd>Space</kbd>{" "}
        completes.
      </p>
      <Problems problems={analysis.value?.problems ?? []} name="Problems" onPick={goTo} />
      {hasTranslation && (
        <div class="editor-views">
          {[false, true].map((choice) => (
            <button
              key={choice}
              type="button"
              class="quiet"
              aria-pressed={Boolean(translated) === choice}
              disabled={choice && !translation.value}
              onClick={() => (wantsTranslation.value = choice)}
            >
              {choice ? "As a model" : isLitmus.value ? "Litmus test" : "Program"}
            </button>
          ))}
          {translated && (
            <button
              type="button"
              onClick={() => loadModel({ source: translated, name: nameAs("cub") })}
            >
              Open in the editor
            </button>
          )}
        </div>
      )}
      {children}
    </section>
  );
}

function Code({ view }: { view: EditorView }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => host.current?.replaceChildren(view.dom), [view]);
  return <div class="code" ref={host} />;
}

function FileButtons(): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const onPick = ({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): void => {
    const file = currentTarget.files?.[0];
    if (file) void openFile(file);
    currentTarget.value = "";
  };
  return (
    <>
      <input ref={picker} type="file" accept=".fp,.cub,.litmus,.txt" hidden onChange={onPick} />
      <button type="button" class="quiet" onClick={() => (dialog.value = "new")}>
        New
      </button>
      <button type="button" class="quiet" onClick={() => picker.current?.click()}>
        Open
      </button>
      <button type="button" class="quiet" onClick={saveFile}>
        Save
      </button>
      <button type="button" class="quiet" onClick={() => (dialog.value = "drafts")}>
        Drafts
        {drafts.value.length > 0 && <span class="count">{drafts.value.length}</span>}
      </button>
    </>
  );
}
