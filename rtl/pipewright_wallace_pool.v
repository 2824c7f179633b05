// The pool of a Wallace generator. Each step takes the value at a random address and leaves a mixed one in its place.
// A value that is being mixed has no address, so it cannot be drawn twice.
//
// After a reset, 2,048 steps fill the pool from values of +1 and -1, and 14,336 more mix it before any value leaves.
module pipewright_wallace_pool #(
    parameter WIDTH    = 32,
    parameter FRACTION = 27
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             random_valid,
    input  wire [      9:0] random_address,
    input  wire             random_sign,
    output wire             step,
    output wire [      1:0] phase,
    input  wire [WIDTH-1:0] mixed,
    output wire             out_valid,
    input  wire             out_ready,
    output reg  [WIDTH-1:0] drawn
);
  localparam [WIDTH-1:0] ONE = {{(WIDTH - 1) {1'b0}}, 1'b1} << FRACTION;

  reg [WIDTH-1:0] pool[0:1023];
  reg [WIDTH-1:0] read_word;
  reg [13:0] steps;
  reg filled, warm;
  wire [9:0] address = filled ? random_address : steps[9:0];

  assign step = random_valid && (!warm || out_ready);
  assign phase = steps[1:0];
  assign out_valid = random_valid && warm;

  always @(posedge clk)
    if (step) begin
      read_word <= pool[address];
      pool[address] <= mixed;
    end

  always @(posedge clk)
    if (rst) begin
      {steps, filled, warm} <= 0;
      drawn <= ONE;
    end else if (step) begin
      steps <= steps + 1'b1;
      if (&steps[10:0]) filled <= 1'b1;
      if (&steps) warm <= 1'b1;
      drawn <= filled ? read_word : random_sign ? -ONE : ONE;
    end
endmodule
