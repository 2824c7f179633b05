// Registers one item of a stream, or zero where `keep` is low: a stream is zero beyond its ends.
module pipewright_mask #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             enable,
    input  wire             keep,
    input  wire [WIDTH-1:0] item,
    output reg  [WIDTH-1:0] masked
);
  // One condition, so that it can drive the flip-flops' own reset pins.
  wire clear = rst || (enable && !keep);

  always @(posedge clk)
    if (clear) masked <= 0;
    else if (enable) masked <= item;
endmodule
