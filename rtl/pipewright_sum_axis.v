// The index along one axis of a grid, from 0 to DENSITY and round again, and its weight.
module pipewright_sum_axis #(
    parameter DENSITY = 2,
    parameter SIMPSON = 0
) (
    input  wire                         clk,
    input  wire                         restart,
    input  wire                         step,
    output reg  [$clog2(DENSITY+1)-1:0] index,
    output reg                          first,
    output reg                          last,
    output wire [                  1:0] shift    // the weight is 2^shift
);
  localparam BITS = $clog2(DENSITY + 1);
  localparam [31:0] BEFORE_LAST = DENSITY - 1;

  always @(posedge clk)
    if (restart) begin
      index <= 0;
      {first, last} <= 2'b10;
    end else if (step) begin
      index <= index + 1'b1;
      {first, last} <= {1'b0, index == BEFORE_LAST[BITS-1:0]};
    end

  assign shift = first || last ? 2'd0 : SIMPSON != 0 && index[0] ? 2'd2 : 2'd1;
endmodule
