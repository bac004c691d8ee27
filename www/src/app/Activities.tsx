// The switch between the activities that the text has.

import "./activities.css";
import type { JSX } from "preact";
import { activities, turnTo } from "../state/activities";
import { activity } from "../state/store";
import type { Activity } from "../state/views";
import { Icon } from "../ui/Icon";
import { reveal } from "../ui/reveal";

const WORDS: Record<Activity, { name: string; hint: string }> = {
  threads: {
    name: "Run the threads",
    hint: "Play a run on a machine with store buffers, by hand or as the checker found it",
  },
  outcomes: {
    name: "Explore outcomes",
    hint: "See which executions the memory model allows, and why it forbids the others",
  },
  search: {
    name: "Search backward",
    hint: "Follow the checker as it works back from the bad states to a bug or a proof",
  },
};

export function Activities(): JSX.Element {
  return (
    <fieldset class="activities">
      <legend class="visually-hidden">Activity</legend>
      {activities.value.map((it) => (
        <label key={it} title={WORDS[it].hint}>
          <input
            type="radio"
            name="activity"
            checked={activity.value === it}
            onChange={() =>
              turnTo(it).then(() => reveal(it === "search" ? ".tree-pane" : ".detail-pane"))
            }
          />
          <Icon name={it} />
          {WORDS[it].name}
        </label>
      ))}
    </fieldset>
  );
}
