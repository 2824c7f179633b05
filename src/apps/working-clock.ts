import { ClockTooFast } from "../circuit/clock-refusal.js";
import { PipewrightError } from "../spec/diagnostic.js";
import type { App, Context, Spec } from "./app.js";

const MOST_TRIES = 10;

/**
 * Makes a kind's refusal of a clock name one at which the whole spec builds. The first circuit to fail need not be the
 * slowest, and another clock gives other circuits, so each advice is tried.
 */
export function tryingAdvisedClocks(app: App): App {
  const advised = <Result>(spec: Spec, context: Context, work: () => Result): Result => {
    try {
      return work();
    } catch (failure) {
      if (!(failure instanceof ClockTooFast)) throw failure;
      throw failure.advising(workingClock(app, spec, context, failure.workingHertz));
    }
  };
  const { startModel, draw } = app;
  return {
    ...app,
    startModel: startModel && ((spec, context) => advised(spec, context, () => startModel(spec, context))),
    draw: draw && ((spec, context) => advised(spec, context, () => draw(spec, context))),
    build: (spec, context) => advised(spec, context, () => app.build(spec, context)),
    runModel: (spec, input, context) => advised(spec, context, () => app.runModel(spec, input, context)),
    prepareRtlRun: (spec, input, context) => advised(spec, context, () => app.prepareRtlRun(spec, input, context)),
  };
}

function workingClock(app: App, spec: Spec, context: Context, firstHertz: number): number {
  let clockHertz = firstHertz;
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    try {
      app.build({ ...spec, target: { ...spec.target, clockHertz } }, context);
      break;
    } catch (failure) {
      if (!(failure instanceof PipewrightError)) throw failure;
      // Whatever else is wrong at that clock has a refusal of its own.
      if (!(failure instanceof ClockTooFast)) break;
      clockHertz = failure.workingHertz;
    }
  }
  return clockHertz;
}
