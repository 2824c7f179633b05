// Counts through a lane's slots, one a clock. Slot 0 shows DELAY + 1 clocks after `start`.
module pipewright_column_sweep #(
    parameter SLOTS = 2,
    parameter DELAY = 0
) (
    input  wire                     clk,
    input  wire                     rst,
    input  wire                     start,
    output wire                     starting,  // on the clock before slot 0
    output reg                      active,
    output reg  [$clog2(SLOTS)-1:0] slot
);
  localparam LAST = SLOTS - 1;

  wire ends = slot == LAST[$clog2(SLOTS)-1:0];

  pipewright_delay #(.DEPTH(DELAY)) start_delay (
      .clk(clk), .rst(rst), .enable(1'b1), .in_word(start), .out_word(starting));

  always @(posedge clk) begin
    active <= !rst && (starting || active && !ends);
    slot   <= active && !ends ? slot + 1'b1 : 0;
  end
endmodule
