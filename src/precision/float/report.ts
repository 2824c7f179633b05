import type { Format } from "../../numbers/format.js";
import type { SignalReport } from "../datapath.js";
import { linearise } from "../error-model.js";
import { errorShares } from "../report.js";
import type { SignalId, SignalOutput } from "../signals.js";
import type { Role } from "./lower.js";
import type { FloatProof, FloatProver } from "./prover.js";

export function describeRole(role: Role): string {
  switch (role.kind) {
    case "stream":
    case "floatStream":
    case "unpack":
    case "present":
      return "input";
    case "tap":
      return "conversion to float";
    case "output":
      return "conversion to fixed point";
    case "pack":
      return "output";
    case "unbuilt":
    case "total":
    case "past":
      return "earlier items";
    case "constant":
      return "float constant";
    case "step":
      return `float ${role.step.op}`;
    case "function":
      return `float ${role.name}`;
    case "accumulate":
      return "running sum";
  }
}

/** Each signal's part of an output's bound, in the box where that bound is reached. */
export function sharesOf({ graph, prover }: FloatProver, { boxes }: FloatProof, output: SignalOutput): number[] {
  const worst = boxes.reduce((a, b) => (b.bound(output) > a.bound(output) ? b : a));
  const design = { boxes: [worst], errors: worst.errors, operators: worst.owns.map((error) => ({ error })) };
  return errorShares(graph, design, linearise(prover, design), output.signal);
}

/** An input's conversion counts with its port. */
export function floatSignalReports(
  floats: FloatProver,
  proof: FloatProof,
  ports: ReadonlyMap<SignalId, Format>,
): SignalReport[] {
  const { signals, roles, outputs, isSampled } = floats.graph;
  const shares = (isSampled ? [] : outputs).map((output) => ({
    name: output.name,
    of: sharesOf(floats, proof, output),
  }));
  const inexact = new Set(
    signals.flatMap(({ op, operands }, id) =>
      proof.boxes.every(({ owns }) => owns[id].isZero) ? [] : op === "tap" ? operands : id,
    ),
  );
  return signals.flatMap(({ name, op, operands }, id): SignalReport[] => {
    const role = roles[id];
    if (["unbuilt", "tap", "unpack", "present"].includes(role.kind)) return [];
    const counted = op === "tap" ? operands[0] : id;
    const { lo, hi } = floats.prover.ranges[id];
    const format = ports.get(id);
    return [
      {
        name,
        operation: describeRole(role),
        ...(format && { format }),
        rounding: inexact.has(counted) ? "nearest" : "exact",
        range: [lo, hi],
        errorShare: Object.fromEntries(
          shares.filter(({ of }) => of[counted] > 0).map((share) => [share.name, share.of[counted]]),
        ),
      },
    ];
  });
}
