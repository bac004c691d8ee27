// A lesson's task, with its judgement, hint and solution.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Lesson, Question, Scene, Task } from "../../scripts/content/schema";
import { whileBusy } from "../state/busy";
import { messageOf } from "../state/notice";
import { Prose } from "../ui/Prose";
import { Quoted } from "../ui/Quoted";
import { type Judgement, judge } from "./judge";
import { markSolved } from "./progress";
import type { Part } from "./WayBack";

function setUpOf(task: Exclude<Task, { kind: "predict" }>): Scene {
  const { model, memory } = task;
  if (task.kind === "find") return { model, memory, undo: task.undo };
  return { model, memory, show: task.kind === "break" ? "machine" : "node" };
}

function Prediction(props: {
  question: Question;
  number: number;
  guess: boolean | undefined;
  onGuess: (possible: boolean) => void;
  onOpen: () => void;
}): JSX.Element {
  const { question, number } = props;
  return (
    <fieldset class="prediction">
      <legend>
        <b>
          {number}. Under {question.memory.toUpperCase()}:
        </b>{" "}
        <Quoted text={question.ask} />
      </legend>
      {[true, false].map((possible) => (
        <label key={possible}>
          <input
            type="radio"
            name={`prediction-${number}`}
            checked={props.guess === possible}
            onChange={() => props.onGuess(possible)}
          />
          {possible ? "Possible" : "Impossible"}
        </label>
      ))}
      <button type="button" class="link" onClick={props.onOpen}>
        Open the model
      </button>
    </fieldset>
  );
}

export function TaskBox(props: {
  lesson: Lesson;
  onScene: (scene: Scene, part?: Part) => void;
  onPress: (data: DOMStringMap) => void;
}): JSX.Element {
  const { lesson, onScene, onPress } = props;
  const { task, html } = lesson;
  const [guesses, setGuesses] = useState<(boolean | undefined)[]>([]);
  const [judgement, setJudgement] = useState<Judgement | null>(null);

  const guess = (at: number, possible: boolean): void => {
    setGuesses(Object.assign([...guesses], { [at]: possible }));
    setJudgement(null);
  };
  const check = async (): Promise<void> => {
    setJudgement(null);
    const result = await judge(lesson, guesses).catch((error) => ({
      right: false,
      text: messageOf(error),
    }));
    if (result.right) markSolved(lesson.id);
    setJudgement(result);
  };

  return (
    <section class="task" aria-labelledby="task-title">
      <h4 id="task-title" class="caption">
        Your task
      </h4>
      <Prose html={html.task} onPress={onPress} />
      {task.kind === "predict" &&
        task.questions.map((question, at) => (
          <Prediction
            key={at}
            question={question}
            number={at + 1}
            guess={guesses[at]}
            onGuess={(possible) => guess(at, possible)}
            onOpen={() => onScene({ ...question, show: "machine" }, "editor")}
          />
        ))}
      <div class="task-actions">
        {task.kind !== "predict" && (
          <button
            type="button"
            class="scene"
            onClick={() => {
              setJudgement(null);
              onScene(setUpOf(task), task.kind === "repair" ? "editor" : undefined);
            }}
          >
            Set up the task
          </button>
        )}
        <button type="button" class="primary" onClick={() => whileBusy(check())}>
          Check my answer
        </button>
      </div>
      <div aria-live="polite">
        {judgement && (
          <p class={judgement.right ? "judgement right" : "judgement wrong"}>
            <b>{judgement.right ? "Solved." : "Not yet."}</b> {judgement.text}
          </p>
        )}
      </div>
      <details>
        <summary>Hint</summary>
        <Prose html={html.hint} onPress={onPress} />
      </details>
      <details>
        <summary>Solution</summary>
        <Prose html={html.solution} onPress={onPress} />
      </details>
    </section>
  );
}
