import { CircuitBuilder } from "../../circuit/builder.js";
import type { Net } from "../../circuit/circuit.js";
import { inlineCircuit } from "../../circuit/inline.js";
import { estimate } from "../../estimators/area.js";
import type { Target } from "../../estimators/device.js";
import { formatHolding } from "../../numbers/format.js";
import type { IntegerRange } from "../../numbers/integers.js";
import type { Datapath } from "../../precision/datapath.js";
import { technologyOf } from "../../precision/hardware.js";
import { pipelineAtRate } from "../../precision/rate.js";
import type { FedCircuit, Feed } from "../../random/particles/particle-engine.js";

export interface Fixed {
  readonly net: Net;
  readonly fraction: number;
}

/** A value that the engine can give a circuit. */
export interface Supply {
  readonly feed: Feed;
  readonly words: IntegerRange;
  readonly fraction: number;
  /** From the port's word to the value that formulas read. */
  adapt?(builder: CircuitBuilder, word: Net): Fixed;
}

/** One of the engine's circuits, joined from compiled kernels. It gets a port for each supply that is read. */
export class Wiring {
  readonly builder = new CircuitBuilder();
  private readonly values = new Map<string, Fixed>();
  private readonly feeds: Feed[] = [];

  constructor(private readonly supplies: ReadonlyMap<string, Supply>) {}

  define(name: string, value: Fixed): void {
    this.values.set(name, value);
  }

  read(name: string): Fixed {
    const [known, supply] = [this.values.get(name), this.supplies.get(name)];
    if (known) return known;
    if (!supply) throw new Error(`nothing supplies \`${name}\``);
    const { feed, words, fraction } = supply;
    const steady = feed.from === "observation" || feed.from === "present" ? "port" : undefined;
    this.builder.origin = { name, description: "input" };
    const net = this.builder.input(name, words, formatHolding(words, fraction), steady);
    const value = supply.adapt?.(this.builder, net) ?? { net, fraction };
    this.feeds.push(feed);
    this.define(name, value);
    return value;
  }

  /** An input with bits to spare was rounded down, so that rounding it here is rounding the real number to nearest. */
  place({ pipeline: { circuit }, taps }: Datapath): Fixed[] {
    const { builder } = this;
    const inputs = taps.map(({ port }, at) => {
      const { net, fraction } = this.read(port);
      const dropped = fraction - circuit.inputs[at].format.fraction;
      builder.origin = { name: port, description: "rounding" };
      const floor = builder.shift(net, -dropped);
      return dropped > 0 ? builder.add(floor, builder.bit(net, dropped - 1)) : floor;
    });
    const nets = inlineCircuit(builder, circuit, inputs);
    return nets.map((net, at) => ({ net, fraction: circuit.outputs[at].format.fraction }));
  }

  output(name: string, { net, fraction }: Fixed, words = this.builder.range(net)): void {
    this.builder.output(name, net, formatHolding(words, fraction));
  }

  finish(target: Target): FedCircuit {
    const pipeline = pipelineAtRate(this.builder.finish(), target, technologyOf(target));
    return { pipeline, feeds: this.feeds, estimate: estimate(pipeline, target.device) };
  }
}
