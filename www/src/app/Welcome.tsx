// What a newcomer sees above the first program: what the page is, and the way into the course.

import "./welcome.css";
import type { JSX } from "preact";
import { isWelcoming, sidebar } from "../state/store";
import { IconButton } from "../ui/Icon";

export function Welcome(): JSX.Element | null {
  if (!isWelcoming.value || sidebar.value !== null) return null;
  return (
    <section class="welcome" aria-label="Welcome">
      <p>
        <b>New to weak memory?</b> Code that is right on paper can fail on a real processor. Learn
        why, and how to check your own.
      </p>
      <a href="#lesson=">Start the course</a>
      <IconButton
        icon="close"
        name="Close the welcome"
        onClick={() => (isWelcoming.value = false)}
      />
    </section>
  );
}
