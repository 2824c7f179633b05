// Delays a word by DEPTH enabled clocks; DEPTH may be 0.
// Tie rst low where stale words do no harm, and synthesis can use shift-register LUTs.
module pipewright_delay #(
    parameter WIDTH = 1,
    parameter DEPTH = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             enable,
    input  wire [WIDTH-1:0] in_word,
    output wire [WIDTH-1:0] out_word
);
  generate
    if (DEPTH == 0) begin : direct
      wire unused = &{1'b0, clk, rst, enable};
      assign out_word = in_word;
    end else begin : delayed
      reg  [    DEPTH*WIDTH-1:0] held;
      wire [(DEPTH+1)*WIDTH-1:0] chain = {in_word, held};

      always @(posedge clk)
        if (rst) held <= 0;
        else if (enable) held <= chain[WIDTH+:DEPTH*WIDTH];

      assign out_word = chain[0+:WIDTH];
    end
  endgenerate
endmodule
