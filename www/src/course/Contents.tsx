// The list of lessons, a track at a time, with what is solved.

import type { JSX } from "preact";
import type { Lesson } from "../../scripts/content/schema";
import * as store from "../state/store";
import { solved } from "./progress";

interface Track {
  about: Lesson["track"];
  lessons: Lesson[];
}

export function tracksOf(lessons: Lesson[]): Track[] {
  const tracks: Track[] = [];
  for (const lesson of lessons) {
    if (lesson.track || tracks.length === 0) tracks.push({ about: lesson.track, lessons: [] });
    tracks.at(-1)?.lessons.push(lesson);
  }
  return tracks;
}

export const linkTo = (lesson?: Lesson): string =>
  `#lesson=${encodeURIComponent(lesson?.id ?? "")}`;

function TrackList({ about, lessons }: Track): JSX.Element {
  const count = lessons.filter(({ id }) => solved.value.has(id)).length;
  return (
    <section>
      {about && <h3>{about.title}</h3>}
      {about && <p class="prose">{about.summary}</p>}
      <label class="contents-progress soft">
        <progress max={lessons.length} value={count} />
        {count} of {lessons.length} solved
      </label>
      <ol>
        {lessons.map((lesson, place) => {
          const done = solved.value.has(lesson.id);
          return (
            <li key={lesson.id}>
              <a href={linkTo(lesson)}>
                <span class={done ? "contents-mark done" : "contents-mark"} aria-hidden="true">
                  {done ? "✓" : place + 1}
                </span>
                <b>{lesson.title}</b>
                <span class="soft">{lesson.summary}</span>
                {done && <span class="visually-hidden">Solved.</span>}
              </a>
            </li>
          );
        })}
      </ol>
    </section>
  );
}

export function Contents({ lessons }: { lessons: Lesson[] }): JSX.Element {
  const tracks = tracksOf(lessons);
  return (
    <div class="contents">
      {store.lesson.value && (
        <p class="judgement wrong">There is no lesson named “{store.lesson.value}”.</p>
      )}
      {tracks.map((track) => (
        <TrackList key={track.lessons[0]?.id} {...track} />
      ))}
    </div>
  );
}
