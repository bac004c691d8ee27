// The checks by axioms that are held to a time.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../www/scripts/shell.mjs";
import { timed } from "./native.mjs";

const peterson = `shared atomic bool want[N]; shared atomic thread turn;
  threads THREADS { for (int lap = 0; lap < LAPS; lap++) {
    want[me] = true; turn = other; while (want[other] && turn == other) {}
    critical; store(want[me], false, release); } }`;
const spinlock = `shared atomic bool lock; shared int count;
  threads THREADS { for (int lap = 0; lap < LAPS; lap++) {
    while (swap(lock, true, acquire)) {} critical { count++; } store(lock, false, release); } }
  final { assert(count == N * LAPS); }`;

export function lockSuite() {
  const locks = [
    ["Peterson's lock", peterson, 2, 2],
    ["A spinlock", spinlock, 2, 2],
    ["A spinlock", spinlock, 3, 1],
  ];
  const jobs = locks.flatMap(([name, text, threads, laps]) =>
    ["arm", "c11"].map((memory) => ({
      name: `${name}, ${threads} threads x ${laps}, ${memory}`,
      source: text.replace("THREADS", threads).replaceAll("LAPS", laps),
      memory,
      target: { verdict: "safe", seconds: 1, isForTheBrowser: true },
    })),
  );
  return { title: "Targets: axioms", jobs, hasTargets: true };
}

/** How many tests a folder of the corpus has, and the least ms of five runs on all of them. */
export function measureLitmus(binary, corpus, folder) {
  const cwd = join(corpus, "litmus", folder);
  const files = readdirSync(cwd).filter((file) => file.endsWith(".litmus"));
  const runs = Array.from({ length: 5 }, () => timed(binary, ["litmus", ...files], { cwd }));
  if (runs[0].status !== 0) throw new Failure(`${folder}: ${runs[0].stderr}`);
  return { tests: files.length, ms: Math.min(...runs.map(({ ms }) => ms)) };
}
