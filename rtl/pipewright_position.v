// Where one lane's item lies along one axis of a grid: (item / STRIDE) % EXTENT, for items LANE, LANE + LANES, ...
//
// The axes are the digits of one counter. Join each carry_in to the carry_out of the next faster axis, and tie the
// fastest one's low.
module pipewright_position #(
    parameter WIDTH  = 1,
    parameter EXTENT = 2,
    parameter STRIDE = 1,
    parameter LANES  = 1,
    parameter LANE   = 0
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             enable,
    input  wire             carry_in,
    output wire             carry_out,
    output reg  [WIDTH-1:0] index
);
  localparam integer FIRST = LANE / STRIDE % EXTENT;
  localparam integer STEP = LANES / STRIDE % EXTENT;
  localparam integer BACK = STEP - EXTENT;
  localparam integer TOP = EXTENT - 1 - STEP;

  // Both comparisons are with a constant, so a carry passes through one gate for each axis.
  wire passes = STEP > 0 && index > TOP[WIDTH-1:0];
  assign carry_out = passes || (carry_in && index == TOP[WIDTH-1:0]);

  wire [WIDTH-1:0] stepped = index + (carry_out ? BACK[WIDTH-1:0] : STEP[WIDTH-1:0]);

  always @(posedge clk)
    if (rst) index <= FIRST[WIDTH-1:0];
    else if (enable) index <= carry_in ? stepped + 1'b1 : stepped;
endmodule
