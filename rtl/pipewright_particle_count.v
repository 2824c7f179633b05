// Active from `start` until it has counted COUNT items, at least 2. An item comes only while it is active.
module pipewright_particle_count #(
    parameter COUNT = 2
) (
    input  wire clk,
    input  wire rst,
    input  wire start,
    input  wire item,
    output reg  active,
    output wire ends     // this item is the last
);
  localparam BITS = $clog2(COUNT), FROM = COUNT - 2;

  reg [BITS:0] left;  // turns negative for the last

  assign ends = item && left[BITS];

  always @(posedge clk) begin
    active <= !rst && (start || active && !ends);
    if (!active) left <= FROM[BITS:0];
    else if (item) left <= left - 1'b1;
  end
endmodule
