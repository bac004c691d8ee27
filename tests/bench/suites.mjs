// What the benchmark measures: the corpus if there is one, the gallery, families that grow, and
// the targets.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../www/scripts/shell.mjs";
import { targetSuites } from "./targets.mjs";

const corpus = process.env.FENCEPOST_CORPUS;

/** The paper's table: each case study's name in the corpus, and in the gallery. */
const table = [
  ["mutex_N_us", "naive-mutex"],
  ["mutex_N", "naive-mutex-fenced"],
  ["lamport_N_us", "lamport"],
  ["lamport_N", "lamport-fenced"],
  ["spinlock_N", "spinlock"],
  ["sense_rev_N", "sense-barrier"],
  ["arbiter_v1_N", "arbiter-v1"],
  ["arbiter_v2_N", "arbiter-v2"],
  ["two_phase_N", "two-phase-commit"],
];

function example(name) {
  const source = readFileSync(join(root, "examples", `${name}.cub`), "utf8");
  return { name, source, memory: "tso" };
}

function corpusJobs(folder, peerFlags) {
  const rows = readFileSync(join(corpus, folder, "expected.tsv"), "utf8")
    .trim()
    .split("\n");
  return rows.slice(1).map((row) => {
    const cells = row.split("\t");
    const path = join(corpus, folder, cells[0]);
    const [name, source] = [cells[0].replace(/\.cub$/, ""), readFileSync(path, "utf8")];
    return { name, path, source, memory: "tso", baseline: cells.at(-1), peerFlags };
  });
}

/** The paper's own files if the corpus is at hand, and else our versions of them. */
export function caseStudies() {
  if (!corpus) return table.map(([, ours]) => example(ours));
  const weak = corpusJobs("weak", [[]]);
  return table.map(([theirs]) => weak.find(({ name }) => name === theirs));
}

/** A lock with `doors` ways in. Each has eight transitions, as a typical model does. */
function lockWithDoors(doors) {
  const each = (text) => Array.from({ length: doors }, (_, door) => text(door));
  const places = (d) => `Ready${d} | Want${d} | Back${d} | In${d} | Wrote${d}`;
  const step = (name, from, guard, to, writes) =>
    `transition ${name} requires { PC[p] = ${from}${guard} } { PC[p] := ${to}; ${writes} }`;
  const door = (d) => [
    step(`pick${d} ([p])`, "Idle", "", `Ready${d}`, ""),
    step(`raise${d} ([p])`, `Ready${d}`, "", `Want${d}`, "Flag[p] := True"),
    step(`yield${d} ([p] q)`, `Want${d}`, " && Flag[q] = True", `Back${d}`, ""),
    step(`lower${d} ([p])`, `Back${d}`, "", `Ready${d}`, "Flag[p] := False"),
    step(
      `enter${d} ([p])`,
      `Want${d}`,
      " && fence() && forall_other q. Flag[q] = False",
      `In${d}`,
      "",
    ),
    step(`write${d} ([p])`, `In${d}`, "", `Wrote${d}`, "Owner := p"),
    step(`check${d} ([p])`, `Wrote${d}`, " && Owner <> p", "Robbed", ""),
    step(`leave${d} ([p])`, `Wrote${d}`, "", "Idle", "Flag[p] := False"),
  ];
  return [
    `type loc = Idle | Robbed | ${each(places).join(" | ")}`,
    "array PC[proc] : loc weak array Flag[proc] : bool weak var Owner : proc",
    "init (p) { PC[p] = Idle && Flag[p] = False }",
    "unsafe (p) { PC[p] = Robbed }",
    ...each(door).flat(),
  ].join("\n");
}

function corpusSuites(nine) {
  const others = corpusJobs("weak", [[]]).filter((job) => !nine.some((it) => it.name === job.name));
  const plain = corpusJobs("plain", [[], ["-brab", "2"]]);
  return [
    { title: "Cubicle-W's other models, under TSO", jobs: others, hasPeer: true },
    { title: "Cubicle's models", jobs: plain, hasPeer: true },
  ];
}

export function suites() {
  if (!corpus) console.error("FENCEPOST_CORPUS is unset, so there is no baseline to compare with.");
  const nine = caseStudies();
  const hasPeer = Boolean(corpus);
  const sized = ["lamport-fenced", "arbiter-v2"].map(example).flatMap((job) =>
    [2, 3, 4, 6, 8].map((size) => ({
      ...job,
      name: `${job.name}, ${size} processes`,
      source: `number_procs ${size}\n${job.source}`,
    })),
  );
  const grown = [1, 3, 10].map((doors) => {
    return { name: `${8 * doors} transitions`, source: lockWithDoors(doors), memory: "tso" };
  });
  const plainly = (job) => ({ ...job, plain: true });
  return [
    { title: "The paper's nine, under TSO", jobs: nine, hasPeer },
    { title: "The paper's nine, with `--plain`", jobs: nine.map(plainly), hasPeer },
    { title: "The paper's nine, under PSO", jobs: nine.map((job) => ({ ...job, memory: "pso" })) },
    ...(corpus ? corpusSuites(nine) : []),
    { title: "Growth with the number of processes", jobs: sized },
    { title: "Growth with the number of transitions", jobs: grown },
    ...targetSuites(corpus),
  ];
}
