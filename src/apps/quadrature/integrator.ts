import { cellBitsOf, coordinateCircuit } from "../../emit/sums/points.js";
import type { Recursion, SobolPoints, SumEngine } from "../../emit/sums/sum-engine.js";
import { beatsIn, receivedWords, sumWords, totalWeight } from "../../emit/sums/words.js";
import { IdentifierScope } from "../../emit/verilog/identifiers.js";
import { estimate } from "../../estimators/area.js";
import { itemName } from "../../kernel/formulas.js";
import type { NodeId } from "../../kernel/kernel.js";
import { formatHolding } from "../../numbers/format.js";
import { Rational } from "../../numbers/rational.js";
import { compactTask } from "../../precision/host/compact.js";
import type { HostTask, SentWord, Word } from "../../precision/host/task.js";
import { pipelineAtFullRate } from "../../random/source-module.js";
import { DATE, INTEGRAL } from "./integral.js";
import type { CompiledIntegrand } from "./integrand.js";
import { earlierName, PORTS, RULE_GAIN, type UnitForm } from "./unit-form.js";

/** An integrand at one density: the hardware, and the host's work round it. */
interface Integrator {
  readonly engine: SumEngine;
  readonly task: HostTask;
}

const BEAT = "beat index";
/** A result is printed to this share of its tolerance. */
const PRINTING_SHARE = 2 ** -10;

export function engineOf(form: UnitForm, integrand: CompiledIntegrand, density: number): SumEngine {
  const { rule } = form.integral;
  const axes = form.axes.length;
  const sums = sumWords(rule, density, axes, form.recursion !== undefined, integrand.pipeline);
  const engine = { rule, density, axes, integrand, sums };
  if (rule === "sobol") return { ...engine, sobol: sobolPointsOf(integrand, density) };
  return { ...engine, recursion: recursionOf(form, density, sums) };
}

function sobolPointsOf(integrand: CompiledIntegrand, density: number): SobolPoints | undefined {
  const { feeds, target } = integrand;
  if (!feeds.some(({ from }) => from === "axis")) return undefined;
  const cellBits = cellBitsOf(density);
  const pipeline = pipelineAtFullRate(coordinateCircuit(integrand, cellBits), target);
  return { cellBits, pipeline, estimate: estimate(pipeline, target.device) };
}

function recursionOf(form: UnitForm, density: number, sums: readonly Word[]): Recursion | undefined {
  const mostDates = form.integral.recursion?.mostDates;
  if (!form.recursion || !mostDates) return undefined;
  const { lo, hi } = form.recursion.range;
  const { fraction } = sums[0].format;
  const allowed = { min: Rational.fromNumber(lo).floor(fraction), max: Rational.fromNumber(hi).ceil(fraction) };
  const wordOf = (port: string, max: number) => ({ port, format: formatHolding({ min: 0n, max: BigInt(max) }, 0) });
  return {
    mostDates,
    dates: wordOf(PORTS.dates, mostDates),
    values: {
      port: PORTS.values,
      format: formatHolding({ ...allowed, min: allowed.min < 0n ? allowed.min : 0n }, fraction),
    },
    shift: Math.floor(Math.log2(Number(totalWeight(form.integral.rule, density, 1)))),
    allowed,
    alarm: wordOf(new IdentifierScope(sums.map(({ port }) => port)).claim(PORTS.alarm), 1),
  };
}

export function integratorOf(form: UnitForm, integrand: CompiledIntegrand, density: number): Integrator {
  const { algebra, integral } = form;
  const engine = engineOf(form, integrand, density);
  const { recursion } = engine;
  const divisor = recursion ? 2n ** BigInt(recursion.shift) : totalWeight(integral.rule, density, engine.axes);
  const scale = algebra.multiply(form.volume, algebra.constant(Rational.of(1n, divisor)));
  const task = compactTask(algebra, {
    parameters: integral.parameters,
    settings: new Map(),
    items: beatsIn(engine),
    itemsBack: 1,
    index: BEAT,
    sent: recursion ? recursionWords(form, integrand, recursion, density) : integrand.scalars,
    received: receivedWords(engine),
    conditions: [],
    alarms: recursion && [
      {
        port: recursion.alarm.port,
        message: `a value of the recursion left ${form.recursion?.range}, which the hardware holds`,
        help: "give a wider `recursion.range`",
        span: integral.recursion?.span,
      },
    ],
    outputs: integral.outputs.map(({ name, rms }, at) => ({
      name,
      value: form.withInputs(
        form.values[at],
        new Map([[INTEGRAL, algebra.multiply(scale, algebra.input(engine.sums[at].port))]]),
      ),
      at: algebra.number(0),
      fraction: Math.max(0, Math.ceil(-Math.log2(PRINTING_SHARE * rms))),
    })),
  });
  return { engine, task };
}

/** Beats past the last point or the earliest date repeat it. */
function recursionWords(
  form: UnitForm,
  { scalars }: CompiledIntegrand,
  recursion: Recursion,
  density: number,
): SentWord[] {
  const { algebra } = form;
  const { dates = -1, terminal = -1 } = form.recursion ?? {};
  const [beat, one] = [algebra.input(BEAT), algebra.number(1)];
  const gain = Rational.of(2n ** BigInt(recursion.shift), totalWeight(form.integral.rule, density, 1));
  const atDate = (root: NodeId, date: NodeId) => {
    const parameters = new Map([[RULE_GAIN, algebra.constant(gain)]]);
    for (const { name, list } of form.integral.parameters) {
      if (!list) continue;
      parameters.set(name, itemAt(form, name, list.most, date));
      parameters.set(earlierName(name), itemAt(form, name, list.most, algebra.subtract(date, one)));
    }
    return algebra.substitute(root, (id) => {
      const node = algebra.node(id);
      if (node.op === "parameter") return parameters.get(node.name);
      return node.op === "input" && node.name === DATE ? date : undefined;
    });
  };
  const coordinate = algebra.min(algebra.divide(beat, algebra.number(density)), one);
  const lastValues = algebra.substitute(atDate(terminal, dates), (id) =>
    id === form.axes[1] ? coordinate : undefined,
  );
  const date = algebra.max(algebra.subtract(dates, beat), one);
  return [
    { ...recursion.values, node: lastValues },
    { ...recursion.dates, node: dates },
    ...scalars.map((word) => ({ ...word, node: atDate(word.node, date) })),
  ];
}

/** A list's item at a date, from 1, by a balanced tree of choices. */
function itemAt({ algebra }: UnitForm, list: string, count: number, date: NodeId): NodeId {
  const among = (first: number, end: number): NodeId => {
    if (end - first === 1) return algebra.parameter(itemName(list, first));
    const middle = (first + end) >> 1;
    return algebra.select(algebra.less(date, algebra.number(middle + 1)), among(first, middle), among(middle, end));
  };
  return among(0, count);
}
