// The certificate of every safe verdict, put to z3: its size and time, or why there is none.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setUpZ3 } from "../../www/scripts/setup.mjs";
import { Failure, root } from "../../www/scripts/shell.mjs";

/** The processor time within which z3 must accept a certificate. */
const SECONDS = 10;

/** A job for each file under a folder, and each memory model that can matter to it. */
function jobs(folder) {
  const files = readdirSync(folder, { recursive: true }).sort();
  return files.flatMap((file) => {
    if (!/\.(cub|fp|litmus)$/.test(file)) return [];
    const path = join(folder, file);
    const source = readFileSync(path, "utf8");
    // Axioms alone judge these.
    if (file.endsWith(".litmus") && /^\s*(C|AArch64)\s/.test(source)) return [];
    const isWeak = !file.endsWith(".cub") || /\bweak\s+(var|array)\b/.test(source);
    return (isWeak ? ["sc", "tso", "pso"] : ["sc"]).map((memory) => ({ file, path, memory }));
  });
}

/** `undefined` unless the verdict is safe. */
function measure(binary, { path, memory }, timeout, certificate) {
  rmSync(certificate, { force: true });
  const flags = ["--memory", memory, "--timeout", `${timeout}`, "--certificate", certificate];
  const check = spawnSync(binary, ["check", path, ...flags], { encoding: "utf8" });
  if (check.status !== 0) return undefined;
  if (!existsSync(certificate))
    return { gap: check.stderr.split(`${certificate}: `).at(-1).trim() };
  const text = readFileSync(certificate, "utf8");
  const obligations = text.split("(check-sat)").length - 1;
  const command = ["-p", "z3", `-T:${60 * SECONDS}`, certificate];
  const z3 = spawnSync("/usr/bin/time", command, { encoding: "utf8", maxBuffer: 1 << 28 });
  const times = [...z3.stderr.matchAll(/^(?:user|sys)\s+([\d.]+)/gm)];
  const seconds = times.reduce((sum, [, time]) => sum + Number(time), 0);
  const objection = z3.stdout.split("\n").find((line) => line && line !== "unsat");
  const isProved = z3.stdout === "unsat\n".repeat(obligations);
  const slow = seconds > SECONDS ? `z3 takes over ${SECONDS} s` : undefined;
  const gap = isProved ? slow : `z3 says ${objection ?? "too little"}`;
  return { obligations, kilobytes: text.length / 1000, seconds, gap, objection };
}

function printTable(title, rows, { figure, printRow }) {
  console.log(`\n### Certificates: ${title}\n`);
  printRow(["File", "Memory", "Obligations", "kB", "z3 (s)", "Gap"]);
  printRow(["---", "---", "--:", "--:", "--:", "---"]);
  for (const { file, memory, obligations, kilobytes, seconds, gap } of rows) {
    const figures = [obligations ?? "", figure(kilobytes), figure(seconds)];
    printRow([file, memory.toUpperCase(), ...figures, gap ?? ""]);
  }
  const accepted = rows.filter(({ gap }) => !gap);
  const spread = (key) => {
    const sorted = accepted.map((row) => row[key]).sort((a, b) => a - b);
    return `${figure(sorted[sorted.length >> 1])} (at most ${figure(sorted.at(-1))})`;
  };
  console.log(`\nz3 accepts ${accepted.length} of ${rows.length} safe verdicts in ${SECONDS} s.`);
  console.log(`The median takes ${spread("seconds")} s, and has ${spread("kilobytes")} kB.`);
}

/** Prints a table for each set of files whose title is `wanted`. */
export function measureCertificates({ binary, timeout }, wanted, printing) {
  const corpus = process.env.FENCEPOST_CORPUS;
  const own = ["examples", "tests/cases"].map((name) => [name, join(root, name)]);
  const others = corpus ? ["weak", "plain"].map((it) => [`corpus/${it}`, join(corpus, it)]) : [];
  const scratch = mkdtempSync(join(tmpdir(), "fencepost-"));
  try {
    for (const [title, folder] of [...own, ...others]) {
      if (!wanted(`Certificates: ${title}`)) continue;
      setUpZ3();
      const rows = jobs(folder).flatMap((job) => {
        const result = measure(binary, job, timeout, join(scratch, "proof.smt2"));
        return result ? [{ ...job, ...result }] : [];
      });
      printTable(title, rows, printing);
      const refuted = rows.find(({ objection }) => objection === "sat");
      if (refuted) throw new Failure(`z3 refutes ${refuted.file} under ${refuted.memory}.`);
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
