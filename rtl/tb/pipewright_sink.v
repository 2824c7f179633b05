// Simulation only. Gathers the items that leave one port into `words`, and fails on an unknown bit.
module pipewright_sink #(
    parameter NAME = "",
    parameter WIDTH = 1,
    parameter LANES = 1,
    parameter CAPACITY = 1
) (
    input wire                   clk,
    input wire                   advance,
    input wire [           31:0] received,
    input wire [      LANES-1:0] keep,
    input wire [LANES*WIDTH-1:0] items
);
  reg [WIDTH-1:0] words[0:CAPACITY-1];
  integer lane;

  always @(posedge clk)
    if (advance)
      for (lane = 0; lane < LANES && keep[lane] === 1'b1; lane = lane + 1) begin
        words[received+lane] = items[lane*WIDTH+:WIDTH];
        if (^items[lane*WIDTH+:WIDTH] === 1'bx) begin
          $display("FAIL: %0s has an unknown bit at item %0d", NAME, received + lane);
          $finish;
        end
      end
endmodule
