// The dialog that New opens.

import "./drafts.css";
import type { JSX } from "preact";
import { loadModel } from "../state/actions";
import { dialog } from "../state/store";
import { TEMPLATES, type Template } from "./templates";

function open({ source, name }: Template): void {
  dialog.value = null;
  void loadModel({ source, name });
}

export function TemplateList(): JSX.Element {
  return (
    <>
      <p class="prose">Start from one of these. What you have edited stays among your drafts.</p>
      <ul class="drafts">
        {TEMPLATES.map((template) => (
          <li key={template.name}>
            <button type="button" class="quiet draft" onClick={() => open(template)}>
              <b>{template.title}</b>
              <span class="soft">{template.about}</span>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
