// After k steps, the word nearest to k / DENSITY, ties up. Bresenham's method keeps the remainder, so nothing drifts.
module pipewright_sum_coordinate #(
    parameter DENSITY  = 2,
    parameter FRACTION = 1
) (
    input  wire              clk,
    input  wire              restart,
    input  wire              step,
    output reg  [FRACTION:0] word
);
  localparam BITS = $clog2(DENSITY + 1) + 1;
  localparam [FRACTION+32:0] UNIT = 1, ONE = UNIT << FRACTION, DIVISOR = UNIT * DENSITY;
  localparam [FRACTION+32:0] QUOTIENT = ONE / DIVISOR, REMAINDER = ONE % DIVISOR;
  localparam [FRACTION+32:0] CARRIED = REMAINDER - DIVISOR, START = DIVISOR / 2 + CARRIED;

  // The remainder after the next step, less DENSITY. Its sign tells a clock ahead whether that step carries.
  reg  [BITS-1:0] excess;
  wire            carries = !excess[BITS-1];

  always @(posedge clk)
    if (restart) begin
      word   <= 0;
      excess <= START[BITS-1:0];
    end else if (step) begin
      word   <= word + (carries ? QUOTIENT[FRACTION:0] + 1'b1 : QUOTIENT[FRACTION:0]);
      excess <= excess + (carries ? CARRIED[BITS-1:0] : REMAINDER[BITS-1:0]);
    end
endmodule
