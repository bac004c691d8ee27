// The memory model's axioms, to read and to edit, under the editor.
//
// Invariant: the terms hold a text for a memory model only while it differs from the one that ships.

import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import arm from "../../../crate/src/languages/cat/models/arm.cat?raw";
import pso from "../../../crate/src/languages/cat/models/pso.cat?raw";
import c11 from "../../../crate/src/languages/cat/models/rc11.cat?raw";
import sc from "../../../crate/src/languages/cat/models/sc.cat?raw";
import tso from "../../../crate/src/languages/cat/models/tso.cat?raw";
import { download } from "../drafts/files";
import { editing, reading } from "../editor/extensions";
import { Problems } from "../editor/Problems";
import { diagnosticsOf, goTo, light } from "../editor/views";
import { setTerms } from "../state/actions";
import { MEMORY_NAMES, type Memory } from "../state/memories";
import { brokenAxiom, memory, openings, showsAxioms, terms } from "../state/store";
import { IconButton } from "../ui/Icon";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";
import { cat } from "./cat";

const SHIPPED: Record<Memory, string> = { sc, tso, pso, arm, c11 };

const view = new EditorView();

const textOf = (model: Memory): string => terms.peek().axioms[model] ?? SHIPPED[model];

function show(model: Memory): void {
  const reportEdits = EditorView.updateListener.of(({ docChanged, state }) => {
    if (!docChanged) return;
    const { [model]: _, ...others } = terms.peek().axioms;
    const text = state.doc.toString();
    setTerms({ axioms: text === SHIPPED[model] ? others : { ...others, [model]: text } });
  });
  const extensions = [reading("Axioms"), editing, cat, EditorView.lineWrapping, reportEdits];
  view.setState(EditorState.create({ doc: textOf(model), extensions }));
}

export function AxiomsPane(): JSX.Element {
  const model = memory.value;
  const edited = terms.value.axioms[model];
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    host.current?.replaceChildren(view.dom);
    show(model);
  }, [model, openings.value]);

  const { value: problems = [] } = useAnswer(
    () => (edited === undefined ? undefined : ask("axiomProblems", edited)),
    [edited],
  );
  useLayoutEffect(() => {
    view.dispatch(setDiagnostics(view.state, diagnosticsOf(view, problems)));
  }, [JSON.stringify(problems)]);
  // Text that is being typed must not move.
  useLayoutEffect(() => light(view, brokenAxiom.value, !view.hasFocus), [brokenAxiom.value]);

  // As an edit, so that it can be undone.
  const restore = (): void =>
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: SHIPPED[model] } });
  return (
    <>
      <div class="pane-head">
        <h2>Axioms of {MEMORY_NAMES[model]}</h2>
        {edited !== undefined && (
          <button type="button" class="quiet" onClick={restore}>
            Restore
          </button>
        )}
        <button
          type="button"
          class="quiet"
          aria-label="Download the axioms"
          onClick={() => download(`${model}.cat`, textOf(model))}
        >
          Download
        </button>
        <IconButton
          icon="down"
          name="Fold the axioms"
          onClick={() => (showsAxioms.value = false)}
        />
      </div>
      <div class="code" ref={host} />
      <Problems
        problems={problems}
        name="Problems in the axioms"
        onPick={(range) => goTo(range, view)}
      />
    </>
  );
}
