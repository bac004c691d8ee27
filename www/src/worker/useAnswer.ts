import { type Inputs, useLayoutEffect, useState } from "preact/hooks";
import { messageOf } from "../state/notice";

export interface Answer<T> {
  value?: T;
  error?: string;
}

/**
 * The answer to a question that is asked again whenever `inputs` change. The last answer stays
 * until the next arrives, so that nothing flickers. `outdated` ends once no one wants the answer.
 */
export function useAnswer<T>(
  question: (outdated: AbortSignal) => Promise<T> | undefined,
  inputs: Inputs,
): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T>>({});
  useLayoutEffect(() => {
    const outdated = new AbortController();
    const settle = (settled: Answer<T>): void => {
      if (!outdated.signal.aborted) setAnswer(settled);
    };
    Promise.resolve(question(outdated.signal)).then(
      (value) => settle({ value }),
      (error) => settle({ error: messageOf(error) }),
    );
    return () => outdated.abort();
  }, inputs);
  return answer;
}
