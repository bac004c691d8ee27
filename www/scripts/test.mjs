// `npm test`: every linter and test. `npm test -- STAGE [ARGUMENTS]` runs one stage, and hands the
// arguments to its test runner.

import { build } from "./build.mjs";
import { bindgenFolder, setUpCargo, setUpLinters } from "./rust.mjs";
import { setUpBrowser, setUpFirefox, setUpNodeModules, setUpZ3 } from "./setup.mjs";
import { announce, Failure, main, run, runTool } from "./shell.mjs";
import { buildWasm, cargoForWasm, testWasm } from "./wasm.mjs";

/**
 * Runs each step even if an earlier one fails, so that one run shows all that is wrong.
 * @param {(() => void)[]} steps
 */
function runEach(steps) {
  const failures = [];
  for (const step of steps) {
    try {
      step();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      failures.push(error.message);
    }
  }
  if (failures.length > 0) throw new Failure(failures.join("\nerror: "));
}

/** @type {Record<string, (args: string[]) => void>} */
const stages = {
  lint() {
    setUpNodeModules();
    setUpLinters();
    const strictly = ["--", "--deny", "warnings"];
    runEach([
      () => run("cargo", ["fmt", "--all", "--check"]),
      () => run("cargo", ["fmt", "--check"], { cwd: bindgenFolder }),
      () => run("cargo", ["clippy", "--workspace", "--all-targets", ...strictly]),
      () => cargoForWasm("clippy", strictly),
      () => runTool("biome", ["check", "--error-on-warnings"]),
      // The page's types come from the wasm build.
      () => buildWasm({ release: false }),
      () => runTool("tsc", ["--project", "www"]),
      () => runTool("tsc", ["--project", "www/scripts"]),
    ]);
  },
  rust(args) {
    setUpCargo();
    setUpZ3();
    run("cargo", ["test", "--workspace", "--no-fail-fast", ...args]);
  },
  wasm: testWasm,
  node(args) {
    buildWasm({ release: true });
    run("node", [
      "--test",
      ...args,
      "tests/package/check.test.mjs",
      "tests/package/setup.test.mjs",
    ]);
  },
  browser(args) {
    setUpBrowser();
    setUpZ3();
    setUpFirefox();
    build();
    runTool("playwright", ["test", "--config", "tests", ...args]);
  },
};

function runAll() {
  runEach(
    Object.entries(stages).map(([name, stage]) => () => {
      announce(`Stage: ${name}`);
      stage([]);
    }),
  );
  announce("Every stage passed");
}

await main(import.meta.url, ([name, ...args]) => {
  if (!process.env.FENCEPOST_CORPUS) {
    console.error("FENCEPOST_CORPUS is unset, so the tests on the corpus are skipped.");
  }
  if (name === undefined) return runAll();
  const stage = stages[name];
  if (!stage) throw new Failure(`The stages are ${Object.keys(stages).join(", ")}, not "${name}".`);
  stage(args);
});
