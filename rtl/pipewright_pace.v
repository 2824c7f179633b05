// Lets a kernel take a step at most every INTERVAL clocks (at least 2), and ends its streams.
//
// A step takes an item. After an item with in_last, AHEAD more steps shift zeros into the windows, and the last of
// them also clears the windows, so that the next stream does not see this one. With AHEAD 0, tie in_last low.
module pipewright_pace #(
    parameter INTERVAL = 2,
    parameter AHEAD    = 0
) (
    input  wire clk,
    input  wire rst,
    input  wire in_valid,
    input  wire in_last,
    output wire in_ready,
    output wire shift,
    output wire clear
);
  localparam REST = INTERVAL - 1;
  localparam REST_BITS = $clog2(INTERVAL);
  localparam AHEAD_BITS = AHEAD > 0 ? $clog2(AHEAD + 1) : 1;

  reg [REST_BITS-1:0] resting;
  reg [AHEAD_BITS-1:0] remaining;
  wire flushing = AHEAD > 0 && remaining != 0;

  always @(posedge clk)
    if (rst) begin
      resting   <= 0;
      remaining <= 0;
    end else if (shift) begin
      resting <= REST[REST_BITS-1:0];
      if (flushing) remaining <= remaining - 1'b1;
      else if (in_last) remaining <= AHEAD[AHEAD_BITS-1:0];
    end else if (resting != 0) resting <= resting - 1'b1;

  assign in_ready = resting == 0 && !flushing;
  assign shift = resting == 0 && (in_valid || flushing);
  assign clear = rst || (shift && flushing && remaining == 1);
endmodule
