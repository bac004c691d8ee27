// The dialog that gives an `<iframe>` of what is on show.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { addressOf } from "../state/address";
import { useAnswer } from "../worker/useAnswer";
import { copy, currentFragment } from "./share";

function snippetFor(fragment: string): string {
  const frame = document.createElement("iframe");
  frame.src = addressOf(`embed&${fragment}`);
  frame.title = "Fencepost";
  frame.width = "100%";
  frame.height = "680";
  frame.loading = "lazy";
  return frame.outerHTML;
}

export function Embed(): JSX.Element {
  const { value, error } = useAnswer(() => currentFragment().then(snippetFor), []);
  const [result, setResult] = useState("");
  const copySnippet = async (): Promise<void> =>
    setResult(value && (await copy(value)) ? "Copied." : "Select the text, and copy it by hand.");
  return (
    <div class="embed">
      <p class="prose">
        Paste this into your course notes. Readers get the playground as you see it now, without its
        menus, and can step through it and edit it. Their own drafts are not touched.
      </p>
      <textarea
        readOnly
        rows={6}
        aria-label="Snippet"
        value={value ?? ""}
        onFocus={(event) => event.currentTarget.select()}
      />
      <p>
        <button type="button" class="primary" onClick={copySnippet}>
          Copy snippet
        </button>{" "}
        <span aria-live="polite">{error ?? result}</span>
      </p>
    </div>
  );
}
