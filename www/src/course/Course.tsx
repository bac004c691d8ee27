// The course: a list of lessons, or the open one.

import "./course.css";
import { loadLessons } from "virtual:content";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Lesson, Scene } from "../../scripts/content/schema";
import { lessonInHand } from "../state/address";
import { whileBusy } from "../state/busy";
import { messageOf, warn } from "../state/notice";
import * as store from "../state/store";
import { Fetched, later } from "../ui/later";
import { Prose } from "../ui/Prose";
import { solved } from "./progress";
import { stage } from "./scenes";
import { TaskBox } from "./TaskBox";
import { goToPlayground, partOf, WayBack } from "./WayBack";

const course = later(loadLessons);

/** The lesson whose first scene was staged last. Reopening the sidebar does not stage it again. */
let started = lessonInHand;

function play(lesson: Lesson, scene: Scene): Promise<void> {
  return whileBusy(stage(lesson, scene).catch((error) => warn(messageOf(error))));
}

function start(lesson: Lesson): void {
  if (lesson.id !== started) void play(lesson, lesson.start);
  started = lesson.id;
}

const linkTo = (lesson?: Lesson): string => `#lesson=${encodeURIComponent(lesson?.id ?? "")}`;

function LessonView({ lesson, lessons }: { lesson: Lesson; lessons: Lesson[] }): JSX.Element {
  const top = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    start(lesson);
    top.current?.scrollIntoView({ block: "nearest" });
    top.current?.querySelector("h3")?.focus({ preventScroll: true });
  }, [lesson]);
  const place = lessons.indexOf(lesson);
  const next = lessons[place + 1];
  const onScene = (scene: Scene, part = partOf(scene)): void => {
    void play(lesson, scene).then(() => goToPlayground(part));
  };
  const onPress = (data: DOMStringMap): void => {
    const scene = lesson.scenes[Number(data.scene)];
    if (scene) onScene(scene);
  };
  return (
    <article class="lesson">
      <header ref={top}>
        <a href={linkTo()}>All lessons</a>
        <span class="caption">
          Lesson {place + 1} of {lessons.length}
          {solved.value.has(lesson.id) && " · solved"}
        </span>
        <h3 tabIndex={-1}>{lesson.title}</h3>
      </header>
      <Prose html={lesson.html.body} onPress={onPress} />
      <TaskBox lesson={lesson} onScene={onScene} onPress={onPress} />
      <a class="lesson-next" href={linkTo(next)}>
        {next ? `Next: ${next.title}` : "See your progress"}
      </a>
      <WayBack />
    </article>
  );
}

function Contents({ lessons }: { lessons: Lesson[] }): JSX.Element {
  const count = lessons.filter(({ id }) => solved.value.has(id)).length;
  return (
    <div class="contents">
      <p class="prose">
        If you know what threads are, you can learn weak memory here in about an hour. Each lesson
        works the playground and ends in a task.
      </p>
      {store.lesson.value && (
        <p class="judgement wrong">There is no lesson named “{store.lesson.value}”.</p>
      )}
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
    </div>
  );
}

export function Course(): JSX.Element {
  const id = store.lesson.value;
  return (
    <Fetched part={course}>
      {(lessons) => {
        const lesson = lessons.find((candidate) => candidate.id === id);
        if (!lesson) return <Contents lessons={lessons} />;
        return <LessonView key={id} lesson={lesson} lessons={lessons} />;
      }}
    </Fetched>
  );
}
