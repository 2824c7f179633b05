import type { Target } from "../estimators/device.js";
import type { Source, Stream } from "./source.js";

/** A key of a `random` spec. One without a `usual` value may be left out, and the generator then chooses. */
export type Setting =
  | { readonly type: "integer"; readonly least: number; readonly most: number; readonly usual?: number }
  | { readonly type: "number"; readonly least: number; readonly most: number; readonly usual?: number }
  | { readonly type: "choice"; readonly choices: readonly string[]; readonly usual?: string };

export type Settings = Readonly<Record<string, number | string | undefined>>;

/** What a user asks of `generator: auto`. What is left out does not matter. */
export interface Needs {
  /** Of each stream, for a uniform source. */
  readonly bitsPerClock?: number;
  readonly streams?: number;
  readonly periodLog2?: number;
  /** In standard deviations. */
  readonly tailReach?: number;
  /** The most absolute error of a Gaussian value. */
  readonly accuracy?: number;
  readonly isNonLinear?: boolean;
}

/** A figure, and how it is known. */
export interface Claim {
  readonly value: number;
  readonly basis: "proved" | "sampled" | "estimated" | "quoted";
}

export interface Generator extends Source {
  /** Every setting as it was built, the chosen ones too. */
  readonly settings: Settings;
  /** The independent streams among a beat's values, which take turns. */
  readonly streams: number;
  /** Of each stream; a lower bound. */
  readonly periodLog2: Claim;
  /** Whether an output bit is linear over GF(2), so that it fails tests of linear complexity and matrix rank. */
  readonly isLinear: boolean;
  /** For a Gaussian generator: how far its tails go, and the most that a value is off. */
  readonly tailReach?: Claim;
  readonly accuracy?: Claim;
  readonly tableBits?: number;
  /** For the summary: what else a user should know, a line each. */
  readonly notes: readonly string[];
  /** The model with its uniform inputs forced, so that it gives the generator's own distribution beyond ±`from`. */
  tailStream?(seedWord: bigint, from: number): Stream;
}

export interface GeneratorKind {
  /** The value of `generator`. */
  readonly name: string;
  readonly distribution: "uniform" | "gaussian";
  readonly settings: Readonly<Record<string, Setting>>;
  /** Each setting is in range. Throws a `PipewrightError` without a span for those that do not go together. */
  build(settings: Settings, target: Target): Generator;
  /** The cheapest one or two settings that may meet the needs; none if it cannot. The caller adds lanes for `streams`. */
  candidates(needs: Needs): Settings[];
}
