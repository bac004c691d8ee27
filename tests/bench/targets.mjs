// The suites that hold the checker to a time: each job has its verdict, and the seconds allowed.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../www/scripts/shell.mjs";
import { lockSuite } from "./axioms.mjs";

const memories = ["sc", "tso", "pso"];
const read = (...path) => readFileSync(join(...path), "utf8");

/** These may stay unknown, if they are proved safe up to this many processes in the time. */
const settleFor = { anderson: 3, szymanski: 3 };
/** These have so few nodes that they should take no time. */
const tight = { twelve_add_one: 0.2, thirty_two_flags: 0.2 };

/** A job for each file of a folder of `tests/cases`, under each memory model that can matter. */
function cases(folder, seconds) {
  const rows = read(root, "tests/cases", folder, "expected.tsv").trim().split("\n").slice(1);
  return rows.flatMap((row) => {
    const [file, ...verdicts] = row.split("\t");
    const [stem, source] = [file.replace(/\.\w+$/, ""), read(root, "tests/cases", folder, file)];
    const job = (memory, nth) => ({
      name: `${stem}, ${memory.toUpperCase()}`,
      source,
      memory,
      target: { verdict: verdicts[nth], seconds: seconds(stem, source), upTo: settleFor[stem] },
    });
    const isWeak = !file.endsWith(".cub") || /^\s*weak /m.test(source);
    const isSettled = ({ target }) => target.verdict !== "open";
    return isWeak ? memories.map(job).filter(isSettled) : [{ ...job("tso", 1), name: stem }];
  });
}

function hardest(corpus) {
  const job = (folder, name, seconds) => {
    const source = read(corpus, folder, `${name}.cub`);
    return { name, source, memory: "tso", target: { seconds } };
  };
  const plain = ["german_data", "german_pfs_data_enum", "flash"];
  return [job("weak", "ticket_spin_lock_N", 5), ...plain.map((name) => job("plain", name, 60))];
}

/** A program may take three times as long as its hand-written model, and 5 ms more. */
function rivals() {
  const pairs = [
    ["peterson", "examples/peterson-fenced.cub"],
    ["burns", "tests/models/burns_stepwise.cub"],
    ["burns", "examples/burns-fenced.cub", ", against a model that reads all flags at once"],
    ["bakery", "tests/cases/textbook/bakery.cub"],
  ];
  return pairs.map(([name, model, remark = ""]) => ({
    name: name + remark,
    source: read(root, "tests/cases/programs", `${name}.fp`),
    memory: "tso",
    target: { verdict: "safe", seconds: 5, rival: read(root, model), times: 3, graceMs: 5 },
  }));
}

export function targetSuites(corpus) {
  const isOpen = (source) => /^threads any\b/m.test(source);
  return [
    { title: "Targets: the textbook", jobs: cases("textbook", (stem) => tight[stem] ?? 5) },
    { title: "Targets: programs", jobs: cases("programs", (_, text) => (isOpen(text) ? 5 : 1)) },
    { title: "Targets: exercises", jobs: cases("exercises", () => 5) },
    { title: "Targets: programs against their models, under TSO", jobs: rivals() },
    lockSuite(),
    ...(corpus ? [{ title: "Targets: the corpus's hardest", jobs: hardest(corpus) }] : []),
  ].map((suite) => ({ ...suite, hasTargets: true }));
}

/** A job with a target gets no longer than that, but long enough to show a near miss. */
export const allowedSeconds = ({ target }, timeout) =>
  target ? Math.min(timeout, Math.max(target.seconds, 3)) : timeout;

/** The milliseconds allowed, and whether the result meets the target. `time` measures a source. */
export function judge({ target }, { verdict, ms, safeUpTo }, time) {
  const { seconds, rival, times, graceMs, upTo } = target;
  const allowed = rival ? times * time(rival) + graceMs : 1000 * seconds;
  return { allowed, isMet: verdict === "unknown" ? safeUpTo >= upTo : ms <= allowed };
}
