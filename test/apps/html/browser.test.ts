import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launch } from "puppeteer-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sweepPlots, sweepReport } from "../../../src/apps/html/sweep.js";
import { writeDesign } from "../../../src/tools/output-folder.js";
import { scratchFolder } from "../../support/scratch.js";
import { built, HOSTILE, KINDS, smallSweep } from "./builds.js";

const PHONE = { width: 360, height: 740 };

let browser = null;
let page = null;

beforeAll(async () => {
  const found = execFileSync("sh", ["-c", "command -v chromium || command -v chromium-browser"], { encoding: "utf8" });
  browser = await launch({ executablePath: found.trim(), pipe: true, args: ["--no-sandbox"], defaultViewport: PHONE });
  page = await browser.newPage();
}, 60_000);

afterAll(() => browser?.close());

/** What goes wrong as a file opens, and what it then shows. */
async function opened(path) {
  const [url, errors, requests] = [pathToFileURL(path).href, [], []];
  page.on("console", (message) => ["error", "warn"].includes(message.type()) && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => request.url() !== url && requests.push(request.url()));
  await page.goto(url, { waitUntil: "load" });
  const shown = await page.evaluate(() => {
    const textsOf = (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent);
    const isClipped = (text) => {
      const [inner, outer] = [text, text.ownerSVGElement].map((each) => each.getBoundingClientRect());
      return inner.left < outer.left - 1 || inner.right > outer.right + 1 || inner.bottom > outer.bottom + 1;
    };
    const root = document.documentElement;
    return {
      title: textsOf("h1")[0],
      sections: textsOf("h2"),
      bases: textsOf("header .basis"),
      text: root.textContent,
      faults: [
        ...textsOf("script, img, parsererror").map(() => "an element that should not be there"),
        ...[...document.querySelectorAll("svg text")].filter(isClipped).map((text) => `clipped: ${text.textContent}`),
        ...(root.outerHTML.match(/NaN|undefined|Infinity|\[object/g) ?? []),
        ...(root.scrollWidth > root.clientWidth ? ["wider than the screen"] : []),
      ],
    };
  });
  for (const event of ["console", "pageerror", "request"]) page.removeAllListeners(event);
  return { errors, requests, ...shown };
}

const CLEAN = { errors: [], requests: [], faults: [] };

test.each(Object.entries(KINDS))("the report of a %s opens cleanly", async (_, [spec, sections]) => {
  const folder = scratchFolder();
  writeDesign(folder, await built(spec));
  const report = await opened(join(folder, "report.html"));
  expect(report).toMatchObject({ ...CLEAN, title: spec.name ?? "trial" });
  expect(report.sections).toEqual(expect.arrayContaining([...sections, "Resources against the budget"]));
  expect(report.bases).toContain("estimated");
  expect(report.text).toContain("No board has run this");
});

test("a sweep's report and plots open cleanly", async () => {
  const result = await smallSweep();
  const plots = sweepPlots(result);
  const folder = scratchFolder({ "report.html": sweepReport(result), ...Object.fromEntries(plots) });
  const report = await opened(join(folder, "report.html"));
  expect(report).toMatchObject({ ...CLEAN, title: HOSTILE });
  expect(report.sections).toEqual(expect.arrayContaining(["The frontier", "Infeasible points"]));
  expect([...plots.keys()]).toEqual(["frontier.svg", "merit-device.svg", "cost-device.svg", "merit-budget.lut.svg"]);
  for (const name of plots.keys()) expect(await opened(join(folder, name))).toMatchObject(CLEAN);
});

test("an error and a request would be noticed, and a report's policy stops both script and image", async () => {
  const intruder = '<img src="absent.png"><script>console.error("logged"); throw new Error("thrown")</script>';
  const report = (await built(KINDS.plan[0])).files.get("report.html");
  const folder = scratchFolder({
    "bare.html": intruder,
    "report.html": report.replace("</body>", `${intruder}</body>`),
  });
  const bare = await opened(join(folder, "bare.html"));
  expect(bare.requests).toEqual([pathToFileURL(join(folder, "absent.png")).href]);
  expect(bare.errors).toEqual(expect.arrayContaining(["logged", expect.stringContaining("thrown")]));
  const { errors } = await opened(join(folder, "report.html"));
  expect(errors).not.toContain("logged");
  expect(errors.filter((error) => error.includes("Content Security Policy"))).toHaveLength(2);
});
