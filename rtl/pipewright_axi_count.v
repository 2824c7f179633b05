// Counts a stream of `items` items down, in beats of LANES. Only the last beat may be part full.
module pipewright_axi_count #(
    parameter LANES = 1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             active,   // at rst: whether this pass has the stream at all
    input  wire [     31:0] items,
    input  wire             take,
    output reg              pending,
    output reg              last,     // while pending: the next beat is the last
    output wire [LANES-1:0] keep      // the lanes of the next beat that hold an item
);
  localparam BITS = $clog2(LANES + 1);
  localparam [LANES-1:0] NONE = 0;

  reg [31:0] remaining;

  always @(posedge clk)
    if (rst) begin
      remaining <= items;
      pending <= active && items != 0;
      last <= items <= LANES;
    end else if (take && pending) begin
      remaining <= remaining - LANES;
      pending <= !last;
      last <= remaining <= 2 * LANES;
    end

  assign keep = !pending ? NONE : last ? ~(~NONE << remaining[BITS-1:0]) : ~NONE;
endmodule
