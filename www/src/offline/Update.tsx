// Working offline, and moving to a new version of the site.
//
// Invariant: the page never reloads itself. Drafts are stored as they are typed, but a search or a
// run by hand is not, so the user picks the moment.

import "./update.css";
import { signal } from "@preact/signals";
import type { JSX } from "preact";

const isOutdated = signal(false);

/**
 * Has the browser keep a copy of the site, once the page has `fetched` all its own parts. It allows
 * that over HTTPS and on loopback.
 */
export function keepForOffline(fetched: Promise<void>): void {
  const workers: ServiceWorkerContainer | undefined = navigator.serviceWorker;
  if (!workers || import.meta.env.DEV) return;
  // The first visit's service worker holds the very version that is running.
  let hasCopy = workers.controller !== null;
  workers.addEventListener("controllerchange", () => {
    isOutdated.value = hasCopy;
    hasCopy = true;
  });
  const registered = fetched.then(() => workers.register("sw.js"));
  // Without a copy or a connection, the page is no worse off than before.
  const lookForUpdate = (): Promise<unknown> =>
    registered.then((registration) => registration.update()).catch(() => {});
  void lookForUpdate();
  document.addEventListener("visibilitychange", () => document.hidden || lookForUpdate());
}

export function Update(): JSX.Element {
  return (
    <div aria-live="polite">
      {isOutdated.value && (
        <p class="update">
          A new version is ready. Your drafts are kept.
          <button type="button" class="primary" onClick={() => location.reload()}>
            Reload
          </button>
          <button type="button" class="quiet" onClick={() => (isOutdated.value = false)}>
            Later
          </button>
        </p>
      )}
    </div>
  );
}
