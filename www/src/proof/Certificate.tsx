// The button that saves a proof for z3 to check.
//
// Invariant: the work goes a slice at a time, and stops once nobody waits for it.

import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { download, nameAs } from "../drafts/files";
import { messageOf } from "../state/notice";
import { isProgram } from "../state/store";
import { ask } from "../worker/client";

async function save(stopped: AbortSignal): Promise<string | undefined> {
  while (!stopped.aborted) {
    const text = await ask("certificate");
    if (text === undefined || stopped.aborted) continue;
    const name = nameAs("smt2");
    download(name, text);
    return `Saved. It is a proof if z3 ${name} prints nothing but unsat. This page has not run z3.`;
  }
  return undefined;
}

export function Certificate(): JSX.Element {
  const [isWorking, setWorking] = useState(false);
  const [news, setNews] = useState<string>();
  useLayoutEffect(() => {
    if (!isWorking) return;
    const stopped = new AbortController();
    setNews("Looking for an inductive invariant…");
    save(stopped.signal)
      .catch((error) => `There is no certificate: ${messageOf(error)}.`)
      .then((ending) => {
        setNews(ending);
        if (!stopped.signal.aborted) setWorking(false);
      });
    return () => stopped.abort();
  }, [isWorking]);
  const subject = isProgram.value ? "the model that this program becomes" : "this model";
  return (
    <div class="certificate">
      <button type="button" onClick={() => setWorking(!isWorking)}>
        {isWorking ? "Cancel" : "Save a certificate"}
      </button>
      <p class="soft" aria-live="polite">
        {news ??
          `An inductive invariant of ${subject}, which the solver z3 can check without trusting the search.`}
      </p>
    </div>
  );
}
