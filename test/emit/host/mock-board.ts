import { readdirSync } from "node:fs";
import { expect } from "vitest";

export const MANAGER = "sys/class/fpga_manager/fpga0";
export const OVERLAY = "sys/kernel/config/device-tree/overlays/pipewright";

/** A file that stands for the registers of one lane that is always done, and whose every result is 3/16. */
export function registerFile({ magic = 0x50570001, identifier, status = 0xe }) {
  const page = Buffer.alloc(4096);
  page.writeUInt32LE(magic, 0);
  page.writeBigUInt64LE(BigInt(`0x${identifier}`), 4);
  for (const [offset, word] of [
    [0x0c, 1],
    [0x14, status],
    [0x2c, 3],
  ])
    page.writeUInt32LE(word, offset);
  return page;
}

export function expectCleanFailure({ root, read }, result, message, saved) {
  expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  expect([read("out.csv"), read("pipewright-rescue.csv")]).toEqual(["earlier results", saved]);
  expect(readdirSync(root).filter((name) => name.endsWith(".part"))).toEqual([]);
}
