// The Proof tab.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Clause, Proof } from "../../wasm/fencepost";
import { Formula } from "../node/Formula";
import { NodeLink, Sentences, SourceLink } from "../node/Sentences";
import { isProgram, outcome, revision } from "../state/store";
import { listed } from "../ui/wording";
import { ask } from "../worker/client";
import { useAnswer } from "../worker/useAnswer";
import { Certificate } from "./Certificate";
import "./proof.css";

const PAGE = 100;
const ORIGINS: Partial<Record<Clause["origin"], string>> = { root: "unsafe", guess: "guessed" };

function never(bound: string[]): string {
  const threads = bound.length > 1 ? "threads " : "thread ";
  return bound.length > 0
    ? `Never, for any ${isProgram.value ? threads : ""}${listed(bound)}:`
    : "Never:";
}

function Clauses({ clauses, name }: { clauses: Clause[]; name: string }): JSX.Element {
  return (
    <ol class="clauses" aria-label={name}>
      {clauses.map(({ node, origin, bound, literals, unless }, index) => (
        <li key={index}>
          <p class="soft">
            {never(bound)}
            {ORIGINS[origin] && <span class={`origin ${origin}`}>{ORIGINS[origin]}</span>}
            {typeof node === "number" && <NodeLink node={node} />}
          </p>
          <Formula literals={literals} />
          {unless && <Sentences sentences={[unless]} />}
        </li>
      ))}
    </ol>
  );
}

function Argument({ proof }: { proof: Proof }): JSX.Element {
  const { total, clauses, counts, mined, underPso, reduced, states } = proof;
  if (typeof states === "number") {
    return (
      <p class="prose">
        The machine visited all {states.toLocaleString("en")} states that it can reach, and none is
        unsafe.
      </p>
    );
  }
  if (total === 0 && counts.length === 0) {
    return (
      <p class="prose">
        There is nothing to prove:{" "}
        {isProgram.value
          ? "nothing in the program can fail."
          : "each unsafe formula contradicts itself or is ruled out by an assumption."}
      </p>
    );
  }
  const kinds = total === 1 ? "the kind" : `any of the ${total} kinds`;
  const has = (word: string): boolean =>
    clauses.some(({ literals }) => literals.some(({ note }) => note?.includes(word)));
  return (
    <div class="prose">
      {underPso && (
        <p>
          This is the proof under PSO. It holds under TSO too, since every run that TSO allows is
          one that PSO allows.
        </p>
      )}
      {mined && (
        <p>
          Fencepost ran a few {isProgram.value ? "threads" : "processes"}, guessed these facts from
          what never happened, and then proved them together. The proof does not rest on those runs.
        </p>
      )}
      {counts.length > 0 ? (
        <>
          <p>
            No run ever breaks a count below{total > 0 && `, or reaches a state of ${kinds}`}. Three
            things were checked, which make this an inductive invariant:
          </p>
          <ol>
            <li>No unsafe state obeys all of it.</li>
            <li>Every run starts in a state that does.</li>
            <li>No step leads from a state that does to one that does not.</li>
          </ol>
        </>
      ) : reduced ? (
        <>
          <p>No run ever reaches a state of {kinds} below. The search has checked three things:</p>
          <ol>
            <li>Every unsafe state is on the list.</li>
            <li>No run starts from a state on the list.</li>
            <li>If a run ends on the list, so does a shorter one.</li>
          </ol>
          <p>
            The shorter run may take its steps in another order: where the order makes no
            difference, the search tried only one. So a single step may lead onto the list from
            outside it, and the list need not be an inductive invariant.
          </p>
        </>
      ) : (
        <>
          <p>
            No run ever reaches a state of {kinds} below. The search has checked the three things
            that make this an inductive invariant:
          </p>
          <ol>
            <li>Every unsafe state is on the list.</li>
            <li>No run starts from a state on the list.</li>
            <li>A state on the list can be reached only from another state on it.</li>
          </ol>
        </>
      )}
      {isProgram.value && (
        <p>
          A thread is <em>at</em> the line whose step it takes next. Where a line has several steps,
          or is reached in several ways, they are numbered: 7.1, 7.2.
        </p>
      )}
      {has("pending") && (
        <p>
          A <em>pending</em> read is one that a {isProgram.value ? "thread" : "process"} has yet to
          make, and that must take its value from the writes made so far.
        </p>
      )}
      {has("buffered") && (
        <p>
          A <em>buffered</em> write has been made but has not reached memory.
        </p>
      )}
    </div>
  );
}

/** Why a safe verdict holds: the visited cubes or the mined lemmas, read as an invariant. */
export function ProofView(): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  const safe = outcome.value?.verdict === "safe";
  const { value: proof, error } = useAnswer(
    () => (safe ? ask("proof", limit) : undefined),
    [safe, limit, revision.value],
  );
  if (error) return <p role="alert">{error}</p>;
  if (!safe || !proof) {
    return <p class="prose soft">When the search ends with Safe, its proof appears here.</p>;
  }
  const left = proof.total - proof.clauses.length;
  return (
    <section class="proof" aria-label="Why it is safe">
      <h3>Why it is safe</h3>
      <Argument proof={proof} />
      <Certificate />
      {proof.assumed.length > 0 && (
        <>
          <h4 class="caption">Assumed, not proved</h4>
          <ul aria-label="Assumed, not proved">
            {proof.assumed.map((remark) => (
              <li key={remark}>
                <code>{remark.text}</code> <SourceLink remark={remark} />
              </li>
            ))}
          </ul>
        </>
      )}
      {proof.counts.length > 0 && (
        <>
          <h4 class="caption">What is counted</h4>
          <ul class="clauses" aria-label="What is counted">
            {proof.counts.map((count) => (
              <li key={count}>
                <Sentences sentences={[count]} />
              </li>
            ))}
          </ul>
        </>
      )}
      {proof.total > 0 && <h4 class="caption">The invariant</h4>}
      <Clauses clauses={proof.clauses} name="The invariant" />
      {left > 0 && (
        <button type="button" onClick={() => setLimit(limit * 2)}>
          Show more ({left} left)
        </button>
      )}
      {proof.retracted.length > 0 && (
        <>
          <h4 class="caption">Retracted guesses</h4>
          <p class="prose">
            The search guessed these too, but could not prove them, and took them away with all that
            grew from them. They are no part of the proof.
          </p>
          <Clauses clauses={proof.retracted} name="Retracted guesses" />
        </>
      )}
    </section>
  );
}
