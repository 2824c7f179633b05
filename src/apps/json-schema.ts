import { z } from "zod";
import type { Context } from "./app.js";
import { cdoSchema } from "./cdo/schema.js";
import { specSchema as finiteDifferenceSchema } from "./finite-difference/schema.js";
import { kernelSpecSchema } from "./kernel/schema.js";
import type { Kind } from "./kinds.js";
import { vectorSchema } from "./multivariate-gaussian/schema.js";
import { filterSpecSchema } from "./particle-filter/schema.js";
import { pipelineSpecSchema } from "./pipeline/schema.js";
import { specSchema as quadratureSchema } from "./quadrature/schema.js";
import { schemasByGenerator } from "./random/schema.js";

type Json = z.core.JSONSchema.JSONSchema;

const SCHEMAS: Readonly<Record<Kind, z.ZodType>> = {
  kernel: kernelSpecSchema,
  pipeline: pipelineSpecSchema,
  "finite-difference": finiteDifferenceSchema,
  quadrature: quadratureSchema,
  cdo: cdoSchema,
  random: z.object(schemasByGenerator()),
  "particle-filter": filterSpecSchema,
  "multivariate-gaussian": vectorSchema,
};

/** A draft-07 JSON Schema of every kind, for editors. It knows keys and shapes; only `check` reads the values. */
export function specJsonSchema(context: Context): object {
  // Converted in one piece, so that recursive parts share one table of definitions.
  const all = z.toJSONSchema(z.object(SCHEMAS), { target: "draft-7", override: widen });
  const branches = membersOf(all).map(([kind, schema]): [string, Json] => {
    const meanings = keyMeanings(kind, context);
    if (kind !== "random") return [kind, described(schema, meanings)];
    const generators = membersOf(schema).map(([name, each]): [string, Json] => [name, described(each, meanings)]);
    return [kind, chosenBy("generator", generators)];
  });
  return {
    $schema: all.$schema,
    title: "Pipewright spec",
    ...chosenBy("kind", branches),
    definitions: all.definitions,
  };
}

const membersOf = ({ properties = {} }: Json) =>
  Object.entries(properties).filter((entry): entry is [string, Json] => typeof entry[1] === "object");

/** With `if` and `then` an editor reports the faults of one branch, where `oneOf` would give those of all. */
const chosenBy = (key: string, branches: readonly [string, Json][]): Json => ({
  type: "object",
  required: [key],
  properties: { [key]: { enum: branches.map(([word]) => word) } },
  allOf: branches.map(([word, then]) => ({ if: { required: [key], properties: { [key]: { const: word } } }, then })),
});

/** Pipewright reads every scalar as text, but an editor sees numbers and booleans. */
function widen({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodType; jsonSchema: object }): void {
  const json: { type?: unknown; enum?: unknown[]; description?: string; propertyNames?: unknown } = jsonSchema;
  // It would say only that keys are text.
  delete json.propertyNames;
  if (json.type === "string") json.type = ["string", "number", "boolean"];
  const typed = (word: unknown) =>
    typeof word === "string" && /^(true|false|\d+)$/.test(word) ? [JSON.parse(word)] : [];
  if (json.enum) json.enum = [...new Set(json.enum.flatMap((word) => [...typed(word), word]))];
  // What shape.ts gives as the help for a value of the wrong type.
  const example = zodSchema._zod.def.error?.({ code: "invalid_type", expected: "string", input: undefined } as never);
  if (typeof example === "string" && example !== "") json.description = `For example, \`${example}\``;
}

function described(schema: Json, meanings: ReadonlyMap<string, string>): Json {
  const members = membersOf(schema).map(([key, member]) => {
    const description = [meanings.get(key), member.description].filter(Boolean).join(". ");
    return [key, description ? { ...member, description } : member];
  });
  return { ...schema, properties: Object.fromEntries(members) };
}

/** From the manual's tables of keys, so that each is explained in one place. */
function keyMeanings(kind: string, context: Context): Map<string, string> {
  const text = context.readAsset("docs/spec.md") + context.readAsset(`docs/${kind}.md`);
  const meanings = new Map<string, string>();
  for (const [table] of text.matchAll(/^\| Key \|.*(\r?\n\|.*)+/gm)) {
    for (const [, keys, meaning] of table.matchAll(/^\| (`.*?) \| ([^|]+) \|/gm)) {
      const plain = meaning.replace(/\[([^\]]*)\]\([^)]*\)/g, "$1");
      for (const [, key] of keys.matchAll(/`(\w+)`/g))
        if (!meanings.has(key)) meanings.set(key, plain[0].toUpperCase() + plain.slice(1));
    }
  }
  return meanings;
}
