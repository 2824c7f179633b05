// Simulation only. Feeds `words` to one port. Lanes beyond the stream's end, and stalled beats, are unknown.
module pipewright_source #(
    parameter WIDTH = 1,
    parameter LANES = 1,
    parameter CAPACITY = 1
) (
    input  wire                   clk,
    input  wire                   advance,
    input  wire [           31:0] size,
    input  wire [           31:0] beat,
    output reg  [LANES*WIDTH-1:0] items
);
  reg [WIDTH-1:0] words[0:CAPACITY-1];
  reg [LANES*WIDTH-1:0] next;
  integer lane;

  always @(negedge clk) begin
    next = {LANES{{WIDTH{1'bx}}}};
    if (advance)
      for (lane = 0; lane < LANES && beat * LANES + lane < size; lane = lane + 1)
        next[lane*WIDTH+:WIDTH] = words[beat*LANES+lane];
    items <= next;
  end
endmodule
