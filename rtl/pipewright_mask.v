// Registers a beat, with zero in each lane whose keep bit is low: a stream is zero beyond its ends.
module pipewright_mask #(
    parameter WIDTH = 1,
    parameter LANES = 1
) (
    input  wire                   clk,
    input  wire                   rst,
    input  wire                   enable,
    input  wire [      LANES-1:0] keep,
    input  wire [LANES*WIDTH-1:0] beat,
    output reg  [LANES*WIDTH-1:0] masked
);
  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
      // One condition a lane, so that it can drive the flip-flops' own reset pins.
      wire clear = rst || (enable && !keep[lane]);

      always @(posedge clk)
        if (clear) masked[lane*WIDTH+:WIDTH] <= 0;
        else if (enable) masked[lane*WIDTH+:WIDTH] <= beat[lane*WIDTH+:WIDTH];
    end
  endgenerate
endmodule
