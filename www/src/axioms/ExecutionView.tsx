// The Execution tab: an allowed execution with the outcome, or the candidates that axioms forbid.

import "./axioms.css";
import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Candidate, Derivation, Refutations } from "../../wasm/fencepost";
import { GraphView } from "../graph/GraphView";
import { pointable } from "../graph/pointing";
import { whileBusy } from "../state/busy";
import { type Case, hearing } from "../state/judging";
import { brokenAxiom, culprits, finalState, hovered, isLitmus } from "../state/store";
import { Quoted } from "../ui/Quoted";
import { executionTo, refute } from "../worker/jobs";
import { useAnswer } from "../worker/useAnswer";
import { isSection, tellingFirst } from "./telling";

/** The topics of the base edges that an edge comes down to. */
function topicsOf({ from, to, parts }: Derivation): string[] {
  return parts.length > 0 ? parts.flatMap(topicsOf) : [`e${from}>e${to}`];
}

function Edges({ edges, name }: { edges: Derivation[]; name?: string }): JSX.Element {
  return (
    <ol class="derivation" aria-label={name}>
      {edges.map((edge, index) => (
        <li key={index}>
          <p {...pointable(topicsOf(edge))}>
            <code>
              e{edge.from} –{edge.relation}→ e{edge.to}
            </code>{" "}
            {edges.slice(0, index).some(({ meaning }) => meaning === edge.meaning)
              ? edge.meaning.replace(/\. .*/s, ".")
              : edge.meaning}
          </p>
          {edge.parts.length > 0 && <Edges edges={edge.parts} />}
        </li>
      ))}
    </ol>
  );
}

function Picture({ candidate }: { candidate: Candidate }): JSX.Element {
  const { graph, outcome, advice, axiom, cycle } = candidate;
  useLayoutEffect(() => {
    // What the axioms forbid is no fault of the text's.
    culprits.value = axiom ? [] : candidate.culprits;
    brokenAxiom.value = axiom?.range ?? null;
    hovered.value = [];
    return () => {
      culprits.value = [];
      brokenAxiom.value = null;
    };
  }, [candidate]);
  const isState = isLitmus.value && candidate.culprits.length === 0;
  const [ends, does] = axiom ? ["It would end with", "Suppose that"] : ["It ends with", "In it,"];
  const hasSection = !isLitmus.value && graph.events.some((it) => it.accesses.some(isSection));
  return (
    <>
      {outcome && (
        <p class="prose outcome">
          {isState ? ends : does} {outcome.startsWith("a data race") && "there is "}
          {isState ? <code>{outcome}</code> : <Quoted text={outcome.replace(/\w$/, "$&.")} />}
        </p>
      )}
      {advice && (
        <p class="advice">
          <Quoted text={advice} />
        </p>
      )}
      {axiom && (
        <p class="prose outcome">
          That cannot happen, since it breaks the axiom <code>{axiom.name}</code>. {axiom.meaning}
        </p>
      )}
      {hasSection && (
        <p class="soft aside">
          <code>critical</code> stands for plain data that the lock guards. A thread reads it as it
          enters, and writes it as it leaves.
        </p>
      )}
      <div class="execution-figures" style={{ "--processes": graph.processes }}>
        <GraphView
          title="Execution graph"
          graph={graph}
          anchor="top"
          fileName="execution"
          empty="It has no read or write of shared memory."
        />
        {cycle.length > 0 && (
          <section class="cycle-words">
            <h4 class="caption">The cycle, edge by edge</h4>
            <Edges edges={cycle} name="The cycle" />
          </section>
        )}
      </div>
    </>
  );
}

function Allowed({ candidate }: { candidate: Candidate }): JSX.Element {
  return (
    <div class="execution">
      <h3>An allowed execution</h3>
      <Picture candidate={candidate} />
    </div>
  );
}

function Forbidden({ found }: { found: Refutations }): JSX.Element {
  const { partial } = found;
  const candidates = tellingFirst(found.candidates);
  const [place, setPlace] = useState({ found, at: 0 });
  const at = place.found === found ? place.at : 0;
  const candidate = candidates[at];
  if (!candidate) {
    const does = isLitmus.value ? "ends in such a state" : "goes wrong";
    return (
      <p class="prose soft">
        {partial
          ? `No candidate that ${does} was found, but there are too many to try them all.`
          : `No candidate ${does}, even with the axioms lifted. The code alone rules it out, within the bounds.`}
      </p>
    );
  }
  const turn = (name: string, to: number): JSX.Element => (
    <button
      type="button"
      aria-disabled={!candidates[to]}
      onClick={() => candidates[to] && setPlace({ found, at: to })}
    >
      {name}
    </button>
  );
  return (
    <div class="execution">
      <header>
        <h3>A forbidden candidate</h3>
        <span class="soft" aria-live="polite">
          {at + 1} of {candidates.length}
          {partial && " or more"}
        </span>
        {candidates.length > 1 && turn("Previous", at - 1)}
        {candidates.length > 1 && turn("Next", at + 1)}
      </header>
      <Picture candidate={candidate} />
    </div>
  );
}

interface Why {
  about: [Case, string | null];
  allowed?: Candidate;
  forbidden?: Refutations;
}

async function findWhy(
  heard: Case,
  state: string | null,
  isAllowed: boolean,
  until: AbortSignal,
): Promise<Why> {
  const { source, options } = heard;
  return isAllowed && state !== null
    ? { about: [heard, state], allowed: await executionTo(source, options, state, until) }
    : {
        about: [heard, state],
        forbidden: await refute(source, options, state ?? undefined, until),
      };
}

export function ExecutionView(): JSX.Element {
  const { case: heard, judgement, refusal, running = true } = hearing.value ?? {};
  const state = finalState.value;
  const own = state === null ? judgement?.execution : undefined;
  const isAllowed = judgement?.states.some((it) => it.state === state) ?? false;
  const isSettled = isAllowed || (!own && judgement?.done === true);
  const { value, error } = useAnswer(
    (outdated) =>
      heard && isSettled ? whileBusy(findWhy(heard, state, isAllowed, outdated)) : undefined,
    [heard, state, isAllowed, isSettled],
  );
  if (own) return <Allowed candidate={own} />;
  const why = value && value.about[0] === heard && value.about[1] === state ? value : undefined;
  if (why?.allowed) return <Allowed candidate={why.allowed} />;
  if (why?.forbidden) return <Forbidden found={why.forbidden} />;
  if (error) return <p role="alert">{error}</p>;
  const isComing = heard && !refusal && (running || isSettled);
  return (
    <p class="prose soft">
      {isComing
        ? "Looking through the executions…"
        : "Once there is a verdict, the execution that explains it appears here."}
    </p>
  );
}
