// Gathers COUNT words during one vector, and holds them during the next, the earliest lowest. It takes a clock.
module pipewright_mix_hold #(
    parameter WIDTH = 1,
    parameter COUNT = 1
) (
    input  wire                   clk,
    input  wire                   enable,
    input  wire                   first,
    input  wire                   take,
    input  wire [      WIDTH-1:0] word,
    output reg  [COUNT*WIDTH-1:0] held
);
  reg  [    COUNT*WIDTH-1:0] gathered;
  wire [(COUNT+1)*WIDTH-1:0] chain = {word, gathered};

  always @(posedge clk)
    if (enable) begin
      if (take) gathered <= chain[WIDTH+:COUNT*WIDTH];
      if (first) held <= chain[0+:COUNT*WIDTH];
    end
endmodule
