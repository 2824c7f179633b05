import { countName, type ProblemParameter, scalarParameters } from "../../kernel/formulas.js";
import { type KernelNode, operandsOf } from "../../kernel/kernel.js";
import type { Rational } from "../../numbers/rational.js";
import { sidesRead } from "../../precision/host/conditions.js";
import { type Condition, type HostTask, itemsBackOf, receivedAt, type Word } from "../../precision/host/task.js";
import { listWords } from "../../spec/suggest.js";
import { array, double, list, string, struct } from "./c-text.js";
import { quantityTable, ratio } from "./numbers.js";

/** The design's arrays are the task's sent words, and then its received words. */
export interface HostProblem {
  readonly task: HostTask;
  /** The most problems in one pass. */
  readonly batch: number;
  /** For how long the device may work while no beat moves. The time-out counts from then. */
  readonly quietClocks: number;
}

function columnTable(parameter: ProblemParameter, names: readonly string[]): string {
  const { name, low, high, value, fraction = 0, list: items } = parameter;
  const choices = [...(parameter.choices ?? [])];
  const isAllowed = (choice: Rational) => choice.compare(low) >= 0 && choice.compare(high) <= 0;
  const words = choices.filter(([, choice]) => isAllowed(choice)).map(([word]) => word);
  const spell = (each: Rational) =>
    choices.find(([, choice]) => choice.compare(each) === 0)?.[0] ?? `${each.toNumber()}`;
  return struct({
    quantity: quantityTable(parameter, { fraction }),
    value: names.indexOf(items ? countName(name) : name),
    least_items: items?.least,
    most_items: items?.most,
    stated_text: string((items?.values ?? [value]).map(spell).join(" ")),
    only_text:
      words.length > 0 ? string(listWords(words, "or")) : low.compare(high) === 0 ? string(spell(value)) : undefined,
    choices: list(
      "pw_choice",
      choices.map(([word, choice]) =>
        struct({ word: string(word), value: ratio(choice), is_allowed: isAllowed(choice) }),
      ),
    ),
  });
}

/** A `pw_problem *`. */
export function problemTable({ task, batch, quietClocks }: HostProblem): string {
  const { nodes, parameters, settings, sent, received } = task;
  const scalars = scalarParameters(parameters);
  const names = [...scalars.map(({ name }) => name), ...settings.keys()];
  const variableOf = ({ name, offset }: { name: string; offset: number }) =>
    nodes.findIndex((node) => node.op === "input" && node.name === name && node.offset === offset);
  const varies: boolean[] = [];
  for (const node of nodes) varies.push(node.op === "input" || operandsOf(node).some((id) => varies[id]));

  const nodeTable = (node: KernelNode, id: number) => {
    const kind = `PW_NODE_${(node.op === "call" ? node.function : node.op).toUpperCase()}`;
    switch (node.op) {
      case "constant":
        return struct({ kind, value: ratio(node.value) });
      case "parameter":
        if (!names.includes(node.name)) throw new Error(`the host has no value for \`${node.name}\``);
        return struct({ kind, a: names.indexOf(node.name) });
      case "input": {
        const word = node.name === task.index ? -1 : received.findIndex(({ port }) => port === node.name);
        const a = word < 0 ? "PW_NONE" : word;
        return struct({ kind, a, offset: node.offset, variable: variableOf(node), varies: true });
      }
      case "present":
      case "past":
        throw new Error(`a host's formulas have no \`${node.op}\``);
      default: {
        const [a, b, c] = operandsOf(node);
        return struct({ kind, a, b, c, varies: varies[id] });
      }
    }
  };
  const wordTable = ({ port, float }: Word, at: number, node?: number) =>
    struct({ port: string(port), array: at, node, mantissa: float?.mantissa, exponent: float?.exponent });
  const conditionTable = (condition: Condition) => {
    const { margin, failure, raise } = condition;
    const sides = sidesRead(task, condition).map((side) =>
      struct({ variable: variableOf(side), low: side.low, high: side.high, is_whole: side.isWhole }),
    );
    return struct({
      margin,
      sides: list("pw_side", sides),
      failure: string(failure),
      key: raise && string(raise.key),
      setting: raise && names.indexOf(raise.setting),
    });
  };
  const sentWords = sent.map((word, at) => wordTable(word, at, word.node));
  const receivedWords = received.map((word, at) => wordTable(word, sent.length + at));
  const outcomes = task.outputs.map(({ name, value, at, fraction }) =>
    struct({ name: string(name), value, at, fraction }),
  );
  const alarms = (task.alarms ?? []).map(({ port, message, help }) =>
    struct({ array: sent.length + receivedAt(task, port), message: string(help ? `${message}; ${help}` : message) }),
  );
  return array("pw_problem", [
    struct({
      items: task.items,
      items_back: itemsBackOf(task),
      batch,
      quiet_clocks: double(quietClocks),
      columns: list(
        "pw_column",
        parameters.map((parameter) => columnTable(parameter, names)),
      ),
      stated: list("pw_ratio", [...scalars.map(({ value }) => value), ...settings.values()].map(ratio)),
      nodes: list("pw_node", nodes.map(nodeTable)),
      sent: list("pw_word", sentWords),
      received: list("pw_word", receivedWords),
      conditions: list("pw_condition", task.conditions.map(conditionTable)),
      outcomes: list("pw_outcome", outcomes),
      alarms: list("pw_alarm", alarms),
    }),
  ]);
}
