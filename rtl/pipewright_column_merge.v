// The one word among several that is not zero.
module pipewright_column_merge #(
    parameter WIDTH = 1,
    parameter WORDS = 1
) (
    input  wire [WORDS*WIDTH-1:0] words,
    output reg  [      WIDTH-1:0] merged
);
  integer at;

  always @* begin
    merged = 0;
    for (at = 0; at < WORDS; at = at + 1) merged = merged | words[at*WIDTH+:WIDTH];
  end
endmodule
