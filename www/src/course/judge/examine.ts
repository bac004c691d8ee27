// Asks the checker about one text, and words what it finds, with the run or the cycle behind it.
//
// Invariant: a check that is bounded, or was cut short, says so in its own words.

import type { Candidate, GraphAccess, JudgeOptions } from "../../../wasm/fencepost";
import { baseEdges, isSection, tellingFirst } from "../../axioms/telling.ts";
import { isMachine, MACHINES, MEMORY_NAMES, type Memory } from "../../state/memories.ts";
import { USUAL_TERMS } from "../../state/terms.ts";
import type { Checker, Reason, Subject } from "./judgement.ts";

export interface Finding extends Reason {
  /** `bounded`: nothing goes wrong within the bounds, but they cut something off. */
  status: "safe" | "bounded" | "unsafe" | "race" | "hang" | "unknown";
}

export const isFault = ({ status }: Finding): boolean =>
  status === "unsafe" || status === "race" || status === "hang";

function optionsOf({ memory, threads, laps }: Subject): JudgeOptions {
  return {
    memory,
    axioms: undefined,
    threads: threads ?? USUAL_TERMS.threads,
    laps: laps ?? USUAL_TERMS.laps,
  };
}

const OUT_OF_TIME: Finding = { status: "unknown", text: "The checker ran out of time." };

async function byAxioms(checker: Checker, subject: Subject): Promise<Finding> {
  const { done, verdict, bounded, race, summary } = await checker.judge(
    subject.source,
    optionsOf(subject),
  );
  if (verdict === "unsafe") {
    const exhibit = { ...subject, shows: "execution" } as const;
    return { status: race ? "race" : "unsafe", text: summary, exhibit };
  }
  if (!done) return OUT_OF_TIME;
  if (verdict !== "safe" && !bounded) return { status: "unknown", text: summary };
  const check = `The check under ${MEMORY_NAMES[subject.memory]} is bounded`;
  return bounded
    ? { status: "bounded", text: `${summary} ${check}, so this is no proof.` }
    : { status: "safe", text: `${summary} ${check}, but here no bound cut anything off.` };
}

/** Whether anything unsafe can happen. Hangs are another question. */
export async function verdictOf(checker: Checker, subject: Subject): Promise<Finding> {
  const { source, memory } = subject;
  if (!isMachine(memory)) return byAxioms(checker, subject);
  const outcome = await checker.outcome(source, memory);
  if (!outcome) return OUT_OF_TIME;
  const { verdict: status, summary, run } = outcome;
  const isTest = status !== "unknown" && (await checker.analyse(source)).language === "litmus";
  const text = isTest ? `${run ? "This" : "No"} run ends in such a state.` : summary;
  if (!run) return { status, text };
  const moves = (await checker.play(source, memory, run)).frames.slice(1).map((it) => it.label);
  return { status, text, moves, exhibit: { ...subject, shows: "run", run } };
}

/**
 * Axioms find no hangs. But the machines run what a program compiles to, so for Arm and C11 the
 * hangs are looked for there.
 */
export async function hangOf(checker: Checker, subject: Subject): Promise<Finding> {
  const { source, memory: asked } = subject;
  if ((await checker.analyse(source)).language !== "program") return { status: "safe", text: "" };
  let finding: Finding = { status: "safe", text: "" };
  for (const memory of isMachine(asked) ? [asked] : MACHINES) {
    const { hang, done, cut, summary } = await checker.hangs(source, memory);
    if (hang) {
      const { frames } = await checker.play(source, memory, hang.run);
      return {
        status: "hang",
        text:
          memory === asked
            ? hang.summary
            : `${hang.summary} That is under ${MEMORY_NAMES[memory]}.`,
        moves: frames.slice(1).map(({ label }) => label),
        exhibit: { source, memory, shows: "hang", run: hang.run },
      };
    }
    if (!done) return OUT_OF_TIME;
    if (cut) return { status: "unknown", text: summary };
    const elsewhere = "Hangs were looked for under SC, TSO and PSO, and none was found.";
    finding = { status: "safe", text: memory === asked ? summary : elsewhere };
  }
  return finding;
}

/** The verdict or, if that is good, what the look for hangs makes of it. */
export async function examine(checker: Checker, subject: Subject): Promise<Finding> {
  const verdict = await verdictOf(checker, subject);
  if (verdict.status !== "safe" && verdict.status !== "bounded") return verdict;
  const hang = await hangOf(checker, subject);
  if (hang.status !== "safe") return hang;
  return { ...verdict, text: `${verdict.text} ${hang.text}`.trim() };
}

const LINKS: [RegExp, string][] = [
  [/^sw$/, "synchronises with"],
  [/^rf/, "is read by"],
  [/^co/, "is overwritten by"],
  [/^fr/, "is too early to see"],
  [/^(addr|data|ctrl|pick)/, "is needed by"],
];

function deed(access: GraphAccess): string {
  const reads = access.text.startsWith("R");
  if (isSection(access)) return `${reads ? "enter" : "leave"} the critical section`;
  return `${reads ? "read" : "write"} \`${access.text.slice(2)}\``;
}

function cycleInWords({ cycle, graph }: Candidate): Reason["cycle"] {
  const edges = cycle.flatMap(baseEdges);
  const closes = edges.every(({ to }, at) => to === edges[(at + 1) % edges.length]?.from);
  if (!closes || edges.length < 2) return undefined;
  return edges.map(({ from, relation }) => {
    const { process = 0, accesses = [] } = graph.events.find(({ id }) => id === from) ?? {};
    const who = graph.headings[process - 1] ?? "the start";
    const link = LINKS.find(([name]) => name.test(relation))?.[1] ?? "stays ahead of";
    return {
      event: `${who}: ${accesses.map(deed).join(" and ") || "fence"}`,
      link: accesses.some(isSection) ? "comes before" : link,
    };
  });
}

/** Adds, to a good finding, the cycle that rules out one way of going wrong, or else the proof. */
export async function withWhy(checker: Checker, subject: Subject, good: Reason): Promise<Reason> {
  // Axioms refuse a model, and a program with an `atomic` block.
  const found = await checker.refute(subject.source, optionsOf(subject)).catch(() => undefined);
  const [candidate] = tellingFirst(found?.candidates ?? []);
  const cycle = candidate && cycleInWords(candidate);
  if (cycle) return { ...good, cycle, exhibit: { ...subject, shows: "cycle" } };
  if (candidate?.axiom) {
    const rule = `It rests on this rule of the memory model: “${candidate.axiom.meaning}”`;
    return { ...good, text: `${good.text} ${rule}` };
  }
  return isMachine(subject.memory) ? { ...good, exhibit: { ...subject, shows: "proof" } } : good;
}

export function prefixed(lead: string, reason: Reason): Reason {
  return { ...reason, text: `${lead} ${reason.text}` };
}

/** How a judgement opens when the answer is not yet good. */
export function stillBad({ status }: Finding, memory: Memory): string {
  const under = `Under ${MEMORY_NAMES[memory]}`;
  if (status === "hang") return "Nothing unsafe happens, but it can hang.";
  if (status === "race") return `${under} it has a data race.`;
  return status === "unsafe"
    ? `${under} it is still unsafe.`
    : `${under} the checker cannot vouch for it.`;
}
