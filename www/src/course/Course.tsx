// The course: a list of lessons, or the open one.

import "./course.css";
import { loadLessons } from "virtual:content";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Lesson } from "../../scripts/content/schema";
import { lessonInHand } from "../state/address";
import * as store from "../state/store";
import { Fetched, later } from "../ui/later";
import { Prose } from "../ui/Prose";
import { Contents, linkTo, tracksOf } from "./Contents";
import { solved } from "./progress";
import { stage } from "./scenes";
import { TaskBox } from "./TaskBox";
import { partOf, perform, WayBack } from "./WayBack";

const course = later(loadLessons);

/** The lesson whose first scene was staged last. Reopening the sidebar does not stage it again. */
let started = lessonInHand;

function start(lesson: Lesson): void {
  if (lesson.id !== started) perform(stage(lesson, lesson.start));
  started = lesson.id;
}

function LessonView({ lesson, lessons }: { lesson: Lesson; lessons: Lesson[] }): JSX.Element {
  const top = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    start(lesson);
    top.current?.scrollIntoView({ block: "nearest" });
    top.current?.querySelector("h3")?.focus({ preventScroll: true });
  }, [lesson]);
  const track = tracksOf(lessons).find((it) => it.lessons.includes(lesson))?.lessons ?? [];
  const next = lessons[lessons.indexOf(lesson) + 1];
  const onPress = (data: DOMStringMap): void => {
    const scene = lesson.scenes[Number(data.scene)];
    if (scene) perform(stage(lesson, scene), partOf(scene));
  };
  return (
    <article class="lesson">
      <header ref={top}>
        <a href={linkTo()}>All lessons</a>
        <span class="caption">
          Lesson {track.indexOf(lesson) + 1} of {track.length}
          {solved.value.has(lesson.id) && " · solved"}
        </span>
        <h3 tabIndex={-1}>{lesson.title}</h3>
      </header>
      <Prose html={lesson.html.body} onPress={onPress} />
      <TaskBox lesson={lesson} onPress={onPress} />
      <a class="lesson-next" href={linkTo(next)}>
        {next?.track && `Next track: ${next.track.title}`}
        {next && !next.track && `Next: ${next.title}`}
        {!next && "See your progress"}
      </a>
      <WayBack />
    </article>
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
