import type { Word } from "../precision/host/task.js";
import type { DescribedPort } from "./design-file.js";
import type { Module } from "./folder.js";
import type { ModuleBuilder } from "./module-builder.js";
import { type Bindings, formatComment, type ModuleText } from "./module-text.js";

/** A top that takes problems and gives their results in order, each as some ready/valid beats. */
export interface BatchTop extends Module {
  readonly ports: readonly DescribedPort[];
}

export const BATCH_CONTROLS = ["clk", "rst", "in_valid", "in_ready", "out_valid", "out_ready"];

/** Wires by name, with their widths. Each goes to the shell's port of the same name. */
export type Wires = Readonly<Record<string, string>>;

export const declareWires = (wires: Wires): string[] =>
  Object.entries(wires).map(([name, bits]) => `wire ${bits === "1" ? "" : `[${bits}-1:0] `}${name};`);

export const sameNames = (names: readonly string[]): Bindings => names.map((name) => [name, name]);

export const describeWords = (top: ModuleBuilder, direction: "in" | "out", words: readonly Word[]): DescribedPort[] =>
  words.map(({ port, format: { width, signed, fraction } }) => {
    return { name: port, port: top.claim(port), direction, width, signed, fraction };
  });

export const declarePorts = (ports: readonly DescribedPort[]): ModuleText["ports"] => [
  ["input wire clk"],
  ["input wire rst", "synchronous; forgets every problem under way"],
  ...["input wire in_valid", "output wire in_ready", "output wire out_valid", "input wire out_ready"].map(
    (port): [string] => [port],
  ),
  ...ports.map(({ name, port, direction, ...format }): [string, string] => [
    `${direction}put wire ${format.signed ? "signed " : ""}[${format.width - 1}:0] ${port}`,
    formatComment(name, format),
  ]),
];
