// Counts the elements of vectors that come back to back. Every output is of the element that `step` would pass.
module pipewright_mix_count #(
    parameter SIZE = 2,
    parameter BITS = 1,
    parameter HEAD = 1   // from 1 to SIZE
) (
    input  wire            clk,
    input  wire            rst,
    input  wire            step,
    output reg  [BITS-1:0] index,
    output reg             first,
    output wire            last,
    output reg             head,   // it is among the first HEAD
    output reg             primed  // a whole vector has gone before
);
  localparam [31:0] LAST = SIZE - 1, LAST_OF_HEAD = HEAD - 1;

  assign last = index == LAST[BITS-1:0];

  always @(posedge clk)
    if (rst) begin
      index <= 0;
      {first, head, primed} <= 3'b110;
    end else if (step) begin
      index <= last ? {BITS{1'b0}} : index + 1'b1;
      first <= last;
      head <= last || (head && index != LAST_OF_HEAD[BITS-1:0]);
      primed <= primed || last;
    end
endmodule
