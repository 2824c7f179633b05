import type { Kernel, KernelInput } from "../../kernel/kernel.js";
import { Rational } from "../../numbers/rational.js";
import { checkContainment } from "../../precision/containment.js";
import type { Datapath } from "../../precision/datapath.js";
import { type Diagnostic, invalid, PipewrightError } from "../../spec/diagnostic.js";
import type { InputColumn } from "../app.js";
import type { Flow, FunctionPort } from "./flows.js";
import type { PipelineSpec } from "./schema.js";

/** The range of an input that no function reads. */
const ANY = Rational.fromNumber(Number.MAX_VALUE);

/** Undefined for a block. */
export function kernelOf({ functions }: PipelineSpec, name: string): Kernel | undefined {
  const found = functions.get(name);
  return found?.kind === "kernel" ? found.kernel : undefined;
}

const inputAt = (spec: PipelineSpec, port: FunctionPort) => kernelOf(spec, port.function)?.inputs[port.index];
const shown = (value: number) => `${Number(value.toPrecision(6))}`;
const rangeText = (low: Rational, high: Rational) => `[${shown(low.toNumber())}, ${shown(high.toNumber())}]`;

/** The program's inputs. Each accepts what every function that reads it accepts. */
export function programInputs(spec: PipelineSpec, flows: readonly Flow[]): InputColumn[] {
  return spec.inputs.map((name) => {
    let column: InputColumn = { name, low: ANY.negate(), high: ANY };
    for (const { array, producer, consumer, call } of flows) {
      const reader = array === name && !producer && inputAt(spec, consumer);
      if (!reader) continue;
      const low = reader.low.compare(column.low) > 0 ? reader.low : column.low;
      const high = reader.high.compare(column.high) < 0 ? reader.high : column.high;
      if (low.compare(high) > 0) {
        throw invalid(`no value of the input \`${name}\` suits every function that reads it`, {
          span: call.span,
          label: `takes ${rangeText(reader.low, reader.high)}, but earlier calls take ${rangeText(column.low, column.high)}`,
          help: "give these functions' inputs ranges that overlap",
        });
      }
      const fractions = [column.fraction ?? [], reader.fraction ?? []].flat();
      column = { name, low, high, ...(fractions.length > 0 && { fraction: Math.min(...fractions) }) };
    }
    return column;
  });
}

function checkFlow(
  spec: PipelineSpec,
  datapaths: ReadonlyMap<string, Datapath>,
  flow: Required<Flow>,
  input: KernelInput,
): Diagnostic[] {
  const { array, producer, consumer, call } = flow;
  const reader = `\`${consumer.function}.${input.name}\``;
  const range = rangeText(input.low, input.high);
  const warning = (message: string, help: string): Diagnostic => ({
    severity: "warning",
    message,
    span: call.span,
    help,
  });
  const kernel = kernelOf(spec, producer.function);
  if (!kernel) {
    const message = `\`${array}\` comes from the block \`${producer.function}\`, so it cannot be proved to lie in ${range}`;
    return [warning(message, `the error bound of \`${consumer.function}\` holds only for values in that range`)];
  }

  const output = kernel.outputs[producer.index];
  const compiled = datapaths.get(producer.function)?.outputs[producer.index];
  const writer = `\`${producer.function}.${output.name}\``;
  const widen = `widen the range of ${reader}, or limit ${writer} with min and max`;
  const found: Diagnostic[] = [];
  const tolerance = output.error?.toNumber() ?? compiled?.errorBound ?? 0;
  const result = checkContainment(kernel, output.name, input.low, input.high, tolerance);
  if (result.verdict === "leaves") {
    found.push({
      severity: "error",
      message: `\`${array}\` can leave ${range}, the range of ${reader}`,
      span: call.span,
      label: `${writer} is ${result.value} for ${result.witness}`,
      help: widen,
    });
  } else if (result.verdict === "unknown") {
    const message = `\`${array}\` could not be proved to stay in ${range}, the range of ${reader}, and is clamped to it`;
    found.push(warning(message, `${writer} is proved to lie in [${result.range.map(shown).join(", ")}]; ${widen}`));
  }
  if (input.fraction !== undefined && compiled && compiled.format.fraction > input.fraction) {
    const message = `${reader} is declared exact at ${input.fraction} fraction bits, but ${writer} has ${compiled.format.fraction}`;
    found.push(
      warning(message, `that rounding is not in the error bound; remove \`fraction\` from ${reader} to count it`),
    );
  }
  return found;
}

/**
 * Checks each producer against each consumer that it reaches. Throws on errors, and returns the warnings. A producer
 * with an absolute limit needs no datapath, but its fraction bits are then not checked.
 */
export function checkRanges(
  spec: PipelineSpec,
  datapaths: ReadonlyMap<string, Datapath>,
  flows: readonly Flow[],
): Diagnostic[] {
  const checked = new Set<string>();
  const found = flows.flatMap(({ producer, ...flow }) => {
    const [input, pair] = [inputAt(spec, flow.consumer), JSON.stringify([producer, flow.consumer])];
    if (!producer || !input || checked.has(pair)) return [];
    checked.add(pair);
    return checkFlow(spec, datapaths, { ...flow, producer }, input);
  });
  if (found.some(({ severity }) => severity === "error")) throw new PipewrightError("invalid", found);
  return found;
}
