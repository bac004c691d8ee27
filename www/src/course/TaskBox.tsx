// A lesson's task, with its judgement, hint and solution.

import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import type { Lesson, Question, Scene, TaskOf } from "../../scripts/content/schema";
import { whileBusy } from "../state/busy";
import { isMachine, MEMORY_NAMES } from "../state/memories";
import { messageOf } from "../state/notice";
import * as store from "../state/store";
import { Prose } from "../ui/Prose";
import { Quoted } from "../ui/Quoted";
import { readAnswer, useWrittenAnswer } from "./answer";
import { checker } from "./checker";
import { judge } from "./judge/judge";
import { type Exhibit, type Judgement, wrong } from "./judge/judgement";
import { markSolved } from "./progress";
import { Reasons } from "./Reasons";
import { exhibit, stage } from "./scenes";
import { type Part, perform } from "./WayBack";

type Worked = Exclude<Lesson["task"], TaskOf<"predict">>;

function setUpOf(task: Worked): [Scene, Part] {
  const { model, memory } = task;
  if (task.kind === "find") return [{ model, memory, undo: task.undo, show: "node" }, "tree"];
  const show = isMachine(memory) ? "machine" : "execution";
  return [{ model, memory, show }, task.kind === "break" ? "tab" : "editor"];
}

/** Axioms answer at once, so a question for them opens on the machine, with no verdict on show. */
async function pose(lesson: Lesson, question: Question): Promise<void> {
  const memory = isMachine(question.memory) ? question.memory : "sc";
  await stage(lesson, { ...question, memory, show: "machine" }, { conceal: true });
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
          {number}. Under {MEMORY_NAMES[question.memory]}:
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
        Show the code
      </button>
    </fieldset>
  );
}

export function TaskBox(props: {
  lesson: Lesson;
  onPress: (data: DOMStringMap) => void;
}): JSX.Element {
  const { lesson, onPress } = props;
  const { task, html } = lesson;
  const box = useRef<HTMLElement>(null);
  const [guesses, setGuesses] = useState<(boolean | undefined)[]>([]);
  const [judgement, setJudgement] = useState<Judgement | "checking" | null>(null);
  const written = useWrittenAnswer(task);
  /** Counts what outdates a judgement that is still on its way. */
  const round = useRef(0);
  /** The last text that a judgement put in the editor, which is no answer of the student's. */
  const borrowed = useRef<string>();

  const clear = (): void => {
    round.current++;
    setJudgement(null);
  };
  const setUp = (): void => {
    clear();
    box.current?.scrollIntoView({ block: "start" });
    if (task.kind !== "predict") {
      const [scene, part] = setUpOf(task);
      perform(stage(lesson, scene), part);
    } else if (task.questions[0]) perform(pose(lesson, task.questions[0]), "editor");
  };
  const check = async (): Promise<void> => {
    const mine = ++round.current;
    setJudgement("checking");
    if (borrowed.current === store.source.value && written.isAway) await written.restore();
    written.keep();
    const result = await readAnswer(task, guesses)
      .then((answer) => judge(checker, lesson, answer))
      .catch((error) => wrong(messageOf(error)));
    if (result.right) markSolved(lesson.id);
    if (mine === round.current) setJudgement(result);
  };
  const show = (shown: Exhibit): void => {
    if (shown.source !== store.source.value) borrowed.current = shown.source;
    const models = task.kind === "predict" ? task.questions : [task];
    const model = models.find((it) => lesson.models[it.model] === shown.source) ?? models[0];
    const name = task.kind === "predict" ? model?.model : `variant-of-${model?.model}`;
    perform(exhibit(shown, name ?? ""), "tab");
  };

  return (
    <section ref={box} class="task" aria-labelledby="task-title">
      <h4 id="task-title" class="caption">
        Your task
      </h4>
      <Prose html={html.task} onPress={onPress} />
      <div>
        {task.kind === "predict" &&
          task.questions.map((question, at) => (
            <Prediction
              key={at}
              question={question}
              number={at + 1}
              guess={guesses[at]}
              onGuess={(possible) => {
                setGuesses(Object.assign([...guesses], { [at]: possible }));
                clear();
              }}
              onOpen={() => perform(pose(lesson, question), "editor")}
            />
          ))}
        <div class="task-actions">
          <button type="button" class="scene" onClick={setUp}>
            Set up the task
          </button>
          <button type="button" class="primary" onClick={() => whileBusy(check())}>
            Check my answer
          </button>
          {written.isAway && (
            <button type="button" class="link" onClick={() => perform(written.restore(), "editor")}>
              Back to my answer
            </button>
          )}
        </div>
      </div>
      {task.kind === "predict" && !task.questions.every(({ memory }) => isMachine(memory)) && (
        <p class="task-note soft">Code for Arm or C11 opens under SC, to keep the answer hidden.</p>
      )}
      <div aria-live="polite">
        {judgement === "checking" && <p class="judgement soft">Checking…</p>}
        {judgement && judgement !== "checking" && <Reasons judgement={judgement} onShow={show} />}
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
