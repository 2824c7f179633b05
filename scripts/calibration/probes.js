import { CircuitBuilder } from "../../dist/circuit/builder.js";
import { pipeline } from "../../dist/circuit/pipeliner.js";
import { printDatapath } from "../../dist/emit/verilog/datapath.js";
import { delayModel } from "../../dist/estimators/timing.js";
import { capacityOf, formatHolding } from "../../dist/numbers/format.js";
import { seededRandom } from "../../dist/numbers/random.js";
import { shiftRightBy } from "../../dist/operators/shifters.js";

/* Circuits of one stage, each of which shows a few of the delay coefficients. */

const SLOW_HERTZ = 1e6;

function circuitOf(widths, body) {
  const builder = new CircuitBuilder();
  const inputs = widths.map((width, k) => {
    const format = { width, signed: false, fraction: 0 };
    return builder.input(`x${k}`, capacityOf(format), format);
  });
  const result = body(builder, ...inputs);
  builder.output("y", result, formatHolding(builder.range(result), 0));
  return builder.finish();
}

/** Each adder takes the upper part of the sum before it, as those of a product do. */
const adders = (width, count) =>
  circuitOf(new Array(count + 1).fill(width), (builder, ...terms) =>
    terms.reduce((sum, term, k) => builder[k % 2 ? "add" : "subtract"](builder.shift(sum, -(width >> 2)), term)),
  );

const boothRows = (width, count) =>
  circuitOf([width, width, 2 * count + 1], (builder, start, a, b) => {
    let sum = start;
    for (let row = 0; row < count; row++)
      sum = builder.subtract(builder.shift(sum, -2), builder.booth(a, builder.slice(b, 2 * row, 3)));
    return sum;
  });

function table(indexBits) {
  const random = seededRandom(indexBits);
  const values = Array.from({ length: 2 ** indexBits }, () => BigInt(Math.floor(256 * random())));
  return circuitOf([indexBits], (builder, index) => builder.table(index, values));
}

export const probeCircuits = () => [
  ...[8, 16, 32, 48].map((width) => adders(width, 1)),
  ...[adders(12, 2), adders(28, 2), adders(16, 3)],
  ...[boothRows(12, 1), boothRows(24, 1), boothRows(16, 2), boothRows(12, 3)],
  ...[1, 2, 4].map((levels) => circuitOf([24, levels], shiftRightBy)),
  ...[12, 28].map((width) => circuitOf([width, width], (builder, a, b) => builder.mux(builder.less(a, b), a, b))),
  circuitOf([24, 24], (builder, a, b) => builder.equal(a, b)),
  ...[4, 8, 12].map((width) => circuitOf([width, width], (builder, a, b) => builder.multiply(a, b, false))),
  ...[4, 6, 8].map(table),
];

const inOneStage = (circuit, device) => pipeline(circuit, delayModel(device), SLOW_HERTZ);

export const modelledNs = (circuit, device) => inOneStage(circuit, device).stageDelaysNs[0];

/** The circuit as a design with registered inputs. */
export function probeDesign(circuit, top, device) {
  const core = printDatapath(inOneStage(circuit, device), `${top}_core`);
  const range = ({ format }) => `[${format.width - 1}:0]`;
  const { inputs, outputs } = circuit;
  const text = [
    `module ${top} (input clk, ${inputs.map((port) => `input ${range(port)} ${port.name}`)}, output ${range(outputs[0])} y);`,
    ...inputs.map((port) => `reg ${range(port)} r${port.name}; always @(posedge clk) r${port.name} <= ${port.name};`),
    `${top}_core core (.clk(clk), .enable(1'b1), ${inputs.map(({ name }) => `.${name}(r${name})`)}, .y(y));`,
    "endmodule",
    core.text,
  ];
  return { top, files: new Map([[`${top}.v`, text.join("\n")]]) };
}
