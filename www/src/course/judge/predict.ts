// Judges predictions: an outcome is possible just if the checker finds its text unsafe.

import type { Lesson, Question } from "../../../scripts/content/schema.ts";
import { isFault, verdictOf, withWhy } from "./examine.ts";
import { type Checker, type Judgement, type Reason, right, wrong } from "./judgement.ts";
import { subjectOf } from "./subject.ts";

/** `guesses` says, for each question, whether the student thinks that its outcome is possible. */
export async function judgePredictions(
  checker: Checker,
  lesson: Lesson,
  questions: Question[],
  guesses: (boolean | undefined)[],
): Promise<Judgement> {
  if (questions.some((_, at) => guesses[at] === undefined)) return wrong("Answer each one first.");
  const reasons: Reason[] = [];
  for (const [at, question] of questions.entries()) {
    const subject = await subjectOf(checker, lesson, question);
    const finding = await verdictOf(checker, subject);
    if (finding.status === "unknown") throw new Error(`Question ${at + 1}: ${finding.text}`);
    const possible = isFault(finding);
    const amiss = possible !== guesses[at];
    const within = finding.status === "bounded" ? " within the bounds" : "";
    const lead = `${at + 1}. ${amiss ? "Not so" : "Right"}: it is ${possible ? "possible" : `impossible${within}`}.`;
    const reason = possible ? finding : await withWhy(checker, subject, finding);
    // The author's words never decide, and are left out if the checker does not bear them out.
    const written = lesson.answers[at];
    const gist = written?.possible === possible ? `${lead} ${written.why}` : lead;
    reasons.push({ ...reason, gist, amiss });
  }
  const misses = reasons.filter(({ amiss }) => amiss);
  return misses.length === 0
    ? right("The checker agrees with every answer.", ...reasons)
    : wrong(
        `The checker disagrees with ${misses.length} of your ${questions.length} answers.`,
        ...misses,
      );
}
