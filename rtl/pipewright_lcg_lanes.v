// The states of x' = MULTIPLIER * x + INCREMENT modulo 2^64, one each enabled clock.
// The first LANES are constants. Each later one comes from the state LANES before it, through a pipeline outside:
// jumped = MULTIPLIER^LANES * state + jump_increment, with a latency of LANES - 1 - PADDING.
module pipewright_lcg_lanes #(
    parameter LANES = 2,
    parameter PADDING = 0,
    parameter [63:0] MULTIPLIER = 1,
    parameter [63:0] FIRST = 0,
    parameter [63:0] INCREMENT = 1
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        enable,
    output reg         valid,
    output reg  [63:0] state,
    output wire [63:0] jump_increment,
    input  wire [63:0] jumped
);
  localparam COUNT_BITS = $clog2(LANES + 1);

  function [63:0] stepped(input [63:0] start, input integer steps);
    integer step;
    begin
      stepped = start;
      for (step = 0; step < steps; step = step + 1) stepped = stepped * MULTIPLIER + INCREMENT;
    end
  endfunction

  localparam [63:0] JUMP_INCREMENT = stepped(0, LANES);
  assign jump_increment = JUMP_INCREMENT;

  reg [COUNT_BITS-1:0] loaded;
  wire [63:0] choices[0:LANES];

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : starts
      localparam [63:0] START = stepped(FIRST, lane);
      assign choices[lane] = START;
    end
  endgenerate

  wire [63:0] returned;
  assign choices[LANES] = returned;

  pipewright_delay #(.WIDTH(64), .DEPTH(PADDING)) padding (
      .clk(clk), .rst(1'b0), .enable(enable), .in_word(jumped), .out_word(returned)
  );

  always @(posedge clk) begin
    if (enable) state <= choices[loaded];
    if (rst) begin
      valid  <= 0;
      loaded <= 0;
    end else if (enable) begin
      valid <= 1;
      if (loaded != LANES[COUNT_BITS-1:0]) loaded <= loaded + 1'b1;
    end
  end
endmodule
