import { z } from "zod";

/* The figures that design.json, schedule.json and sweep.json have in common. */

export const amount = z.number().nonnegative();
export const count = z.int().positive();
export const resources = z.object({ lut: amount, ff: amount, dsp: amount, bram: amount });
