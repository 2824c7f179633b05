// Counts flags, one from each lane on every clock. A flag is in the count at most 1 + log2(LANES) clocks later.
module pipewright_particle_tally #(
    parameter LANES      = 1,
    parameter COUNT_BITS = 2   // more than LANES has
) (
    input  wire                  clk,
    input  wire                  rst,
    input  wire                  clear,
    input  wire [     LANES-1:0] flags,
    output reg  [COUNT_BITS-1:0] count
);
  localparam BITS = $clog2(LANES + 1);

  // A tree in the order of a heap: the flags are its leaves, and their sum is node 1.
  wire [BITS-1:0] sums[1:2*LANES-1];

  genvar node;
  generate
    for (node = 1; node < 2 * LANES; node = node + 1) begin : nodes
      if (node < LANES) begin : branch
        reg [BITS-1:0] sum;

        always @(posedge clk) sum <= rst ? {BITS{1'b0}} : sums[2*node] + sums[2*node+1];
        assign sums[node] = sum;
      end else begin : leaf
        assign sums[node] = flags[node-LANES] ? 1 : 0;
      end
    end
  endgenerate

  always @(posedge clk)
    if (rst || clear) count <= 0;
    else count <= count + {{COUNT_BITS - BITS{1'b0}}, sums[1]};
endmodule
