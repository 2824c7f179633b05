import { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { unusedSignals } from "../../emit/module-text.js";
import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import { addResources } from "../../estimators/resources.js";
import { circuitStreams, uniformFormat } from "../circuit-source.js";
import type { Source } from "../source.js";
import {
  circuitControls,
  ENABLE,
  handshakeArea,
  pipelineAtFullRate,
  validDelay,
  withModule,
} from "../source-module.js";

/** A beat a clock of the nets that `build` gives, of at most 32 bits each. It ignores SEED, which every source has. */
export function sequenceSource(
  name: string,
  width: number,
  target: Target,
  build: (builder: CircuitBuilder) => readonly Net[],
): Source {
  const [builder, format] = [new CircuitBuilder(), uniformFormat(width)];
  builder.origin = { name, description: "sequence" };
  for (const [at, net] of build(builder).entries()) builder.output(`value${at}`, net, format);
  const circuit = builder.finish();
  const pipelined = pipelineAtFullRate(circuit, target);
  return withModule(
    {
      format,
      values: circuit.outputs.length,
      rate: 1,
      startClocks: pipelined.latency,
      estimate: addResources(estimate(pipelined, target.device), handshakeArea(pipelined.latency)),
      seedBits: 1,
      seedWord: () => 0n,
      stream: circuitStreams(circuit),
    },
    {
      name,
      comment: ["A fixed sequence, one beat a clock. SEED has no effect."],
      body(module, folder) {
        const core = folder.addCircuit(`${module.name}_core`, pipelined);
        const values = circuit.outputs.map(
          (port, at) => [core.portOf(port.name), `out_data[${at * width}+:${width}]`] as const,
        );
        return [
          ENABLE,
          ...validDelay(module, "filling", pipelined.latency, "1'b1", "out_valid"),
          ...module.instance(core, "core", [], [...circuitControls(pipelined), ...values]),
          ...unusedSignals("unused_seed", ["SEED"]),
        ];
      },
    },
  );
}
