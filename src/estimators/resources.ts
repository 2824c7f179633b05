export const RESOURCE_KINDS = ["lut", "ff", "dsp", "bram"] as const;
export type ResourceKind = (typeof RESOURCE_KINDS)[number];

/** `bram` counts the device's smallest RAM block. */
export type Resources = Readonly<Record<ResourceKind, number>>;

export function mapResources(count: (kind: ResourceKind) => number): Resources {
  return { lut: count("lut"), ff: count("ff"), dsp: count("dsp"), bram: count("bram") };
}

export const NO_RESOURCES = mapResources(() => 0);

export function addResources(...parts: Resources[]): Resources {
  return mapResources((kind) => parts.reduce((sum, part) => sum + part[kind], 0));
}

export function scaleResources(resources: Resources, factor: number): Resources {
  return mapResources((kind) => resources[kind] * factor);
}

/** The kinds of which `used` has more than `budget`. */
export function exceeded(used: Resources, budget: Resources): ResourceKind[] {
  return RESOURCE_KINDS.filter((kind) => used[kind] > budget[kind]);
}
