// A lecturer's script, compiled against the installed package's types and then run.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { type CheckResult, check, InputError } from "fencepost";

const peterson = readFileSync(process.argv[2] ?? "");

const result: CheckResult = check(peterson, { memory: "tso", timeout: 60 });
assert(result.verdict === "unsafe");
assert.equal(result.trace.processes, 2);
assert(result.trace.steps.some((step) => "transition" in step && step.transition === "enter"));
assert.equal(check(peterson.toString(), { memory: "sc" }).verdict, "safe");

// @ts-expect-error: there is no such memory model.
assert.throws(() => check(peterson, { memory: "arm" }), TypeError);
assert.throws(() => check("type"), InputError);
