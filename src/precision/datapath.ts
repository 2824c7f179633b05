import type { Circuit } from "../circuit/circuit.js";
import type { PipelinedCircuit } from "../circuit/pipeliner.js";
import type { Resources } from "../estimators/resources.js";
import type { Grid } from "../kernel/grid.js";
import type { KernelParameter } from "../kernel/kernel.js";
import type { Format } from "../numbers/format.js";
import type { IntegerRange } from "../numbers/integers.js";
import { type BitstreamDesign, clocksPerResult } from "../operators/bitstream/design.js";

export interface DatapathInput {
  readonly name: string;
  /** Shared by all of the input's taps; holds zero too. */
  readonly format: Format;
  /**
   * The words that the proof covers: the declared range, rounded to nearest (or inward, for an exact input).
   * For a packed float these are all the words, and the proof covers those whose values are in that range.
   */
  readonly words: IntegerRange;
}

/** What feeds one input port of the circuit: a stream at an offset, or without `input`, the `present` flag there. */
export interface Tap {
  readonly port: string;
  readonly input?: string;
  /** In items of the stream. */
  readonly offset: number;
  /** On a grid, the offset along each axis. The tap is zero where that lies beyond an edge. */
  readonly indices?: readonly number[];
  /** Without `input`: the tap is the position along this axis, in place of the flag. */
  readonly axis?: number;
}

export interface DatapathOutput {
  /** Also the name of its circuit port. */
  readonly name: string;
  readonly format: Format;
  /** Proved to hold every word that the hardware can give. */
  readonly words: IntegerRange;
  /** Proved, for every input in range. */
  readonly errorBound: number;
  readonly errorLimit?: number;
  /** Proved, where the limit is on the error over the exact value. */
  readonly relativeBound?: number;
  readonly relativeLimit?: number;
}

export interface SignalReport {
  readonly name: string;
  readonly operation: string;
  /** Absent for a float. */
  readonly format?: Format;
  readonly rounding: "exact" | "nearest" | "truncate";
  /** Proved to hold the exact value. */
  readonly range: readonly [number, number];
  /** For each output that the signal affects, its part of that output's bound, from 0 to 1. */
  readonly errorShare: Readonly<Record<string, number>>;
}

/** Estimated areas in LUT equivalents. */
export interface AreaReport {
  readonly area: number;
  /** The `wordlength: uniform` design. */
  readonly uniformArea: number;
  readonly uniformFraction: number;
  readonly uniformEstimate: Resources;
  /** The baseline's plain operators with optimised widths. */
  readonly widthsOnlyArea: number;
  /** The part of the gain over the baseline that widths alone give, from 0 to 1. */
  readonly widthsShare: number;
  /** The LP relaxation of the choice of widths, around the chosen design. */
  readonly lpBound: number;
}

/** One lane of a kernel in hardware: a pipeline from taps to outputs, one item a clock, with no window buffer. */
export interface Datapath {
  readonly pipeline: PipelinedCircuit;
  readonly estimate: Resources;
  /** In the kernel's order. An input that no output uses has no tap. */
  readonly inputs: readonly DatapathInput[];
  /**
   * What depends only on parameters, for a host to compute. The circuit takes each parameter rounded to nearest in its
   * format. Its outputs are the words of the datapath circuit's last input ports, which hold for a whole stream.
   */
  readonly prologue?: {
    readonly parameters: readonly (KernelParameter & { readonly format: Format })[];
    readonly circuit: Circuit;
  };
  /** In the order of the circuit's input ports. The tap at offset 0 has the input's own name as its port. */
  readonly taps: readonly Tap[];
  readonly grid?: Grid;
  /** A line buffer of this many bits lies in block RAM. Where absent, none does. */
  readonly leastRamLineBits?: number;
  /** In the order of the kernel's outputs and of the circuit's output ports. */
  readonly outputs: readonly DatapathOutput[];
  readonly signals: readonly SignalReport[];
  /** Present under `wordlength: optimise`, where the baseline can be built. */
  readonly comparison?: AreaReport;
  /** Under `arithmetic: float`, the widths of every value between the ports. A mantissa counts its hidden bit. */
  readonly float?: { readonly mantissa: number; readonly exponent: number };
  /** Under `arithmetic: bitstream`. The pipeline then takes each item once for every clock's worth of its streams. */
  readonly bitstream?: BitstreamDesign;
}

/** The fewest clocks from one item to the next. */
export const intervalOf = ({ pipeline, bitstream }: Datapath): number =>
  pipeline.interval * (bitstream ? clocksPerResult(bitstream.schedule) : 1);
