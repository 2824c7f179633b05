import type { Datapath } from "../precision/datapath.js";
import { registerWords } from "../precision/parameters.js";
import type { DescribedRegister } from "./design-file.js";

/** A datapath's steady inputs as ports, each under the identifier that `claim` gives for its name. */
export function registersOf(datapath: Datapath, claim: (name: string) => string): DescribedRegister[] {
  const words = registerWords(datapath);
  return (datapath.prologue?.circuit.outputs ?? []).map(({ name, format: { width, signed } }, k) => ({
    name,
    port: claim(name),
    width,
    signed,
    word: `${words[k]}`,
  }));
}

export const registerDeclaration = ({ width, port }: DescribedRegister): string =>
  `input wire [${width - 1}:0] ${port}`;

/** Ties each register to its word at the parameters' stated values. */
export function tiedRegisters(registers: readonly DescribedRegister[]): [string, string][] {
  return registers.map(({ port, width, word }) => [
    port,
    `${width}'h${BigInt.asUintN(width, BigInt(word)).toString(16)}`,
  ]);
}
