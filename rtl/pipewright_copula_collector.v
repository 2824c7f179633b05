// For each tranche and step in turn, has every core put its totals on a chain, and shifts them through one adder.
module pipewright_copula_collector #(
    parameter TOTAL_BITS = 2, CORES = 1, TOTAL_LATENCY = 1,
    parameter UNITS = 1, UNIT_CELLS = 1,
    parameter CELLS = 1  // the last unit may have fewer than the others
) (
    input  wire                  clk,
    input  wire                  rst,
    input  wire                  finished,
    output wire [          31:0] collected_cell,
    output reg  [     UNITS-1:0] capture,
    output wire                  shift,
    output wire                  collect_keep,
    input  wire [TOTAL_BITS-1:0] added,
    output reg                   out_valid,
    input  wire                  out_ready,
    output reg  [TOTAL_BITS-1:0] out_totals,
    output wire                  collected
);
  localparam BITS = $clog2(CELLS + 1);

  reg [BITS-1:0] unit_cell, given;
  reg [UNITS-1:0] unit;
  reg [1:0] reading;
  reg is_added;
  wire adding, ends;
  wire [31:0] tick, core;
  wire gives = out_valid && out_ready;
  pipewright_copula_walk #(.INNER(TOTAL_LATENCY), .OUTER(CORES)) cores (
      .clk(clk), .rst(rst), .start(|capture), .active(adding), .inner(tick), .outer(core), .last(ends));

  assign collected_cell = {{(32 - BITS) {1'b0}}, unit_cell};
  assign collected = gives && {{(32 - BITS) {1'b0}}, given} == CELLS - 1;
  assign shift = adding && tick == 0;
  assign collect_keep = core != 0;

  always @(posedge clk) begin
    if (rst || collected) begin
      {unit_cell, given} <= 0;
      unit <= 1;
    end else if (gives) begin
      given <= given + 1'b1;
      unit_cell <= collected_cell == UNIT_CELLS - 1 ? 0 : unit_cell + 1'b1;
      if (collected_cell == UNIT_CELLS - 1) unit <= unit << 1;
    end
    reading <= rst ? 2'b00 : {reading[0], finished || gives && !collected};
    capture <= !rst && reading[1] ? unit : 0;
    is_added <= !rst && ends;
    out_valid <= !rst && (is_added || out_valid && !out_ready);
    if (is_added) out_totals <= added;
  end
endmodule
