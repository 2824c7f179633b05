// Fits a datapath whose multipliers are shared, and which so takes items only in phase 0, to a source that may send
// an item at any time, at least INTERVAL clocks (2 or more) after the last.
//
// An item waits for phase 0, and its result is then held for a whole interval. Whatever the wait, the result is
// therefore on out_word LATENCY + INTERVAL + 1 clocks after the item came.
module pipewright_turns #(
    parameter INTERVAL  = 2,
    parameter LATENCY   = 1,  // of the datapath
    parameter IN_WIDTH  = 1,
    parameter OUT_WIDTH = 1
) (
    input  wire                 clk,
    input  wire                 rst,
    input  wire                 in_valid,
    input  wire [ IN_WIDTH-1:0] in_word,
    output reg  [ INTERVAL-1:0] phase,
    output wire                 item_valid,
    output reg  [ IN_WIDTH-1:0] item,
    input  wire [OUT_WIDTH-1:0] result,
    output reg  [OUT_WIDTH-1:0] out_word
);
  reg waiting;

  always @(posedge clk) begin
    phase   <= rst ? 1 : {phase[INTERVAL-2:0], phase[INTERVAL-1]};
    waiting <= !rst && (in_valid || (waiting && !phase[0]));
    if (in_valid) item <= in_word;
    if (phase[LATENCY%INTERVAL]) out_word <= result;
  end

  assign item_valid = waiting && phase[0];
endmodule
