import { boxMuller } from "./gaussian/box-muller.js";
import { compactBoxMuller } from "./gaussian/compact.js";
import { hermiteInversion } from "./gaussian/hermite.js";
import { wallace } from "./gaussian/wallace.js";
import { ziggurat } from "./gaussian/ziggurat.js";
import type { GeneratorKind, Settings } from "./generator.js";
import { ciprngMc, ciprngXor } from "./uniform/ciprng.js";
import { lutOpt, lutOptSum } from "./uniform/lut-opt.js";
import { lutSr } from "./uniform/lut-sr.js";
import { SMALL_GENERATORS } from "./uniform/small.js";
import { thundering } from "./uniform/thundering.js";
import { mt11213, mt19937 } from "./uniform/twister.js";

export const GENERATORS: readonly GeneratorKind[] = [
  ...[lutSr, lutOpt, lutOptSum, mt19937, mt11213, thundering, ciprngXor, ciprngMc, ...SMALL_GENERATORS],
  ...[boxMuller, compactBoxMuller, ziggurat, hermiteInversion, wallace],
];

export const withUsualSettings = ({ settings }: GeneratorKind, given: Settings = {}): Settings =>
  Object.fromEntries(Object.entries(settings).map(([key, { usual }]) => [key, given[key] ?? usual]));
