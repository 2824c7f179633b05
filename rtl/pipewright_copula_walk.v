// Two nested counts, from the clock after `start`. A start may coincide with `last`. Both counts rest at zero.
module pipewright_copula_walk #(
    parameter [31:0] INNER = 2,
    parameter [31:0] OUTER = 2
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        start,
    output reg         active,
    output wire [31:0] inner,
    output wire [31:0] outer,
    output wire        last
);
  localparam INNER_BITS = INNER > 1 ? $clog2(INNER) : 1, OUTER_BITS = OUTER > 1 ? $clog2(OUTER) : 1;

  reg [INNER_BITS-1:0] inner_count;
  reg [OUTER_BITS-1:0] outer_count;
  wire turns = active && inner == INNER - 1;

  assign inner = {{(32 - INNER_BITS) {1'b0}}, inner_count};
  assign outer = {{(32 - OUTER_BITS) {1'b0}}, outer_count};
  assign last  = turns && outer == OUTER - 1;

  always @(posedge clk) begin
    active <= !rst && (start || active && !last);
    if (rst || turns) inner_count <= 0;
    else if (active) inner_count <= inner_count + 1'b1;
    if (rst || last) outer_count <= 0;
    else if (turns) outer_count <= outer_count + 1'b1;
  end
endmodule
